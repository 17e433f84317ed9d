// The page's side of a worker.

import { type Fault, fault, type Methods, type Progress, type Request, type Response } from "./protocol";

/** The bundle of `worker.ts`, which the build puts here. */
declare const WORKER_SOURCE: string;

/** A fault that a call ended with. */
export class Refusal extends Error {
  constructor(readonly fault: Fault) {
    super(fault.message);
  }
}

export function faultOf(error: unknown): Fault {
  if (error instanceof Refusal) return error.fault;
  return fault(`this browser could not run the solver (${String(error)}); try a newer one`);
}

export const toBytes = (base64: string): Uint8Array<ArrayBuffer> => {
  // Newer browsers do this many times faster.
  const { fromBase64 } = Uint8Array as { fromBase64?: typeof toBytes };
  if (fromBase64) return fromBase64(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
};

export const scriptAddress = (source: string): string =>
  URL.createObjectURL(new Blob([source], { type: "text/javascript" }));

async function compile(): Promise<WebAssembly.Module> {
  const packed = new Blob([toBytes(document.getElementById("solver")?.textContent ?? "")]);
  const unpacked = packed.stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new globalThis.Response(unpacked).arrayBuffer());
}

const compiled = compile();
const workerAddress = scriptAddress(WORKER_SOURCE);

interface Call {
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

export class Engine {
  onProgress: (progress: Progress) => void = () => undefined;
  #calls: Call[] = [];
  #worker = new Worker(workerAddress);
  #started = this.#start();

  call<Name extends keyof Methods>(
    method: Name,
    ...parameters: Parameters<Methods[Name]>
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    const worker = this.#worker;
    return new Promise((resolve, reject) => {
      this.#calls.push({ resolve: resolve as Call["resolve"], reject });
      this.#started.then(() => worker.postMessage({ method, parameters } satisfies Request), reject);
    });
  }

  stop(signal: string): void {
    URL.revokeObjectURL(signal);
    this.#worker.postMessage({ stop: signal } satisfies Request);
  }

  /** Ends the calls under way, which then never settle. */
  abandon(): void {
    if (this.#calls.length > 0) this.#restart();
  }

  #restart(): void {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    [this.#calls, this.#worker] = [[], new Worker(workerAddress)];
    this.#started = this.#start();
  }

  async #start(): Promise<void> {
    const worker = this.#worker;
    worker.onmessage = ({ data }: MessageEvent<Response>) => {
      if ("progress" in data) {
        this.onProgress(data.progress);
      } else if ("result" in data) {
        this.#calls.shift()?.resolve(data.result);
      } else {
        this.#calls
          .splice(0, data.isFatal ? Infinity : 1)
          .forEach((it) => it.reject(new Refusal(data.fault)));
        if (data.isFatal) this.#restart();
      }
    };
    worker.postMessage({ module: await compiled } satisfies Request);
  }
}

/** Reads files and tables. It never searches, so the tables answer at once while a search runs. */
export const reader = new Engine();
export const solver = new Engine();
