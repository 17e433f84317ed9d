// The browser's storage, version 3: an IndexedDB in which each job has its own records. Their keys are the
// job's id and its revision, so a tab that is behind can never write over what another has stored.

import type { Draft, Step } from "./history";
import type { Stored } from "./protocol";

/** A job with its history. */
export interface Work extends Draft {
  id: string;
  /** The number of times that it was stored. */
  revision: number;
  seconds: number;
  past: Step[];
  future: Step[];
}

/** A job as the list shows it. */
export interface Entry {
  id: string;
  name: string;
  task: string;
  rows: number;
  changed: number;
}

/** A plan that solving again would not repeat, or not soon. */
export interface Kept extends Stored {
  /** The digest of its problem. A plan from an earlier version has none. */
  problem?: string;
}

const STORES = ["entries", "works", "plans", "revisions"] as const;
type Stores = Record<(typeof STORES)[number], IDBObjectStore>;

/** The jobs that could not be stored. They last as long as the tab. */
export const unsaved = new Map<string, [Entry, Work]>();
/** Tells the other tabs the id of each job that is stored or deleted. */
export const tabs = new BroadcastChannel("windowpack");

let database: IDBDatabase | undefined;

const revisionsOf = (id: string, last = Infinity): IDBKeyRange => IDBKeyRange.bound([id, 0], [id, last]);

export function connect(): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("windowpack", 3);
    request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name));
    request.onerror = reject;
    request.onsuccess = () => {
      database = request.result;
      // A later version in another tab must not wait for this one.
      database.onversionchange = () => database?.close();
      resolve(database);
    };
  }).catch(() => undefined);
}

/** All requests are made and committed at once, so they outlast a tab that closes right after. */
function transact<Result>(
  mode: IDBTransactionMode,
  requests: (stores: Stores) => IDBRequest,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    if (!database) throw new Error("the browser forbids storage");
    const transaction = database.transaction(STORES, mode);
    const last = requests(
      Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])) as Stores,
    );
    transaction.oncomplete = () => (last.error ? reject(last.error) : resolve(last.result as Result));
    transaction.onabort = () => reject(transaction.error ?? new Error("it was not stored"));
    transaction.commit();
  });
}

const read = <Result>(request: (stores: Stores) => IDBRequest): Promise<Result | undefined> =>
  transact<Result>("readonly", request).catch(() => undefined);

/** The latest first. */
export async function list(): Promise<Entry[]> {
  const stored = (await read<Entry[]>(({ entries }) => entries.getAll())) ?? [];
  const all = new Map(
    [...stored, ...[...unsaved.values()].map(([entry]) => entry)].map((entry) => [entry.id, entry]),
  );
  return [...all.values()].sort((left, right) => right.changed - left.changed);
}

/** A job and its plans, if there is one with this id. */
export async function load(id: string): Promise<[Work, Kept[]] | undefined> {
  const [stored, kept = []] = await Promise.all([
    read<Work[]>(({ works }) => works.getAll(revisionsOf(id))),
    read<Kept[]>(({ plans }) => plans.get(id)),
  ]);
  const work = unsaved.get(id)?.[1] ?? stored?.at(-1);
  return work && [work, kept];
}

/** A job is `outdated` if another tab has stored the same revision first.  */
export async function store(work: Work, changed = Date.now()): Promise<"stored" | "outdated" | "failed"> {
  const { id, job } = work;
  const entry = { id, name: job.name, task: job.task, rows: job.items.length - 1, changed };
  const key = [id, ++work.revision];
  let claim: IDBRequest | undefined;
  const isWritten = await transact("readwrite", ({ revisions, entries, works }) => {
    claim = revisions.add(true, key);
    [entries, works].forEach((store) => store.delete(revisionsOf(id, work.revision - 1)));
    entries.add(entry, key);
    return works.add(work, key);
  }).then(
    () => true,
    () => false,
  );
  // Firefox completes a committed transaction even if one of its requests fails.
  if (claim?.readyState === "done" && claim.error?.name === "ConstraintError") return "outdated";
  if (!isWritten) {
    unsaved.set(id, [entry, work]);
    return "failed";
  }
  unsaved.delete(id);
  tabs.postMessage(id);
  return "stored";
}

export async function remove(id: string): Promise<void> {
  unsaved.delete(id);
  await transact("readwrite", ({ revisions, entries, works, plans }) => {
    [revisions, entries, works].forEach((store) => store.delete(revisionsOf(id)));
    return plans.delete(id);
  }).catch(() => undefined);
  tabs.postMessage(id);
}

/** A plan that finds no room is only searched for again. */
export const storePlans = (id: string, kept: Kept[]): Promise<unknown> =>
  transact("readwrite", ({ plans }) => plans.put(kept, id)).catch(() => undefined);
