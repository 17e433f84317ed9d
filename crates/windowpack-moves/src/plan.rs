//! A packing that changes piece by piece, knows its figures, and can take its steps back.

use windowpack_core::internal::OpenBin;
use windowpack_core::{Packing, Pattern, Slot};

use crate::model::{Model, Row, Stay};

#[derive(Clone)]
pub(crate) struct Plan<'a> {
    pub model: &'a Model<'a>,
    /// The homes, and then the new bins. One that is empty costs nothing.
    pub bins: Vec<Bin>,
    /// By row: the copies in no bin, the bins with any, and the pieces that are at home.
    pub out: Vec<u64>,
    pub places: Vec<Vec<usize>>,
    pub at_home: Vec<u64>,
    /// By kind.
    pub used: Vec<u64>,
    /// Their cost is that of bins and penalties, even where the bins are a fixed number.
    pub sums: Figures,
    pub journal: Vec<Step>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Figures {
    pub moves: u64,
    /// The size of what must be packed and is not.
    pub unplaced: u128,
    pub cost: u128,
    pub drawn: u128,
}

#[derive(Clone)]
pub(crate) struct Bin {
    pub kind: usize,
    pub repeat: u64,
    /// Whether a search leaves it alone.
    pub is_settled: bool,
    pub entries: Vec<Entry>,
    pub loads: Vec<i128>,
    rules: OpenBin,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub row: usize,
    pub count: u64,
    pub stay: Stay,
}

#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub row: usize,
    pub bin: usize,
    kind: usize,
    /// Negative where they left the bin.
    pub copies: i64,
}

impl Entry {
    /// The moves that it adds to take one copy out.
    #[inline]
    pub fn loss(&self) -> u64 {
        if self.count <= self.stay.copies { self.stay.moves } else { 0 }
    }

    pub fn at_home(&self) -> u64 {
        self.count.min(self.stay.copies) * self.stay.moves
    }
}

impl<'a> Plan<'a> {
    /// All bins are empty.
    pub fn new(model: &'a Model<'a>) -> Self {
        let rows = &model.rows;
        let mut plan = Self {
            model,
            bins: Vec::new(),
            out: rows.iter().map(|row| row.count).collect(),
            places: vec![Vec::new(); rows.len()],
            at_home: vec![0; rows.len()],
            used: vec![0; model.kinds.len()],
            sums: Figures { moves: rows.iter().map(|row| row.staying).sum(), ..Figures::default() },
            journal: Vec::new(),
        };
        rows.iter().for_each(|row| plan.leave_out(row, row.count.into()));
        for home in &model.homes {
            let bin = plan.add_bin(home.kind, 1);
            plan.bins[bin].is_settled = home.is_frozen;
        }
        plan
    }

    /// A pattern without a number, or with that of no home, is of new bins.
    pub fn of(model: &'a Model<'a>, packing: &Packing) -> Self {
        let mut plan = Self::new(model);
        let share = (crate::tuning::MAX_NEW_BINS / packing.patterns.len().max(1) as u64).max(1);
        for (index, pattern) in packing.patterns.iter().enumerate() {
            let (rows, mut left) = (model.rows_of(&pattern.items), pattern.repeat);
            for nth in 0..pattern.repeat {
                let number = packing.numbers.get(index).map(|first| first + nth);
                let home = number
                    .and_then(|it| model.homes.binary_search_by_key(&it, |home| home.number).ok());
                let bin = home.unwrap_or_else(|| {
                    plan.add_bin(pattern.bin, if nth < share { 1 } else { left })
                });
                rows.iter().for_each(|slot| plan.put(slot.item, bin, slot.count));
                plan.bins[bin].is_settled |=
                    rows.iter().any(|slot| model.rows[slot.item].ty.is_none());
                left -= plan.bins[bin].repeat;
                if left == 0 {
                    break;
                }
            }
        }
        plan.journal.clear();
        plan
    }

    pub fn add_bin(&mut self, kind: usize, repeat: u64) -> usize {
        let (loads, rules) =
            (vec![0; self.model.scales.len()], self.model.kinds[kind].rules.clone());
        self.bins.push(Bin {
            kind,
            repeat,
            is_settled: repeat > 1,
            entries: Vec::new(),
            loads,
            rules,
        });
        self.bins.len() - 1
    }

    /// Gives an empty bin that is no home another kind.
    pub fn set_kind(&mut self, bin: usize, kind: usize) {
        if self.bins[bin].kind != kind {
            (self.bins[bin].kind, self.bins[bin].rules) =
                (kind, self.model.kinds[kind].rules.clone());
        }
    }

    fn leave_out(&mut self, row: &Row, copies: i128) {
        let (sum, each) = match row.penalty {
            Some(penalty) => (&mut self.sums.cost, penalty),
            None => (&mut self.sums.unplaced, if row.is_skipped { 0 } else { row.bulk }),
        };
        *sum = sum.wrapping_add_signed(copies * i128::from(each));
    }

    /// Puts `copies` that are in no bin into this one, whether they fit or not.
    pub fn put(&mut self, row: usize, bin: usize, copies: u64) {
        self.take_step(Step { row, bin, kind: self.bins[bin].kind, copies: copies as i64 });
    }

    pub fn take(&mut self, row: usize, bin: usize, copies: u64) {
        self.take_step(Step { row, bin, kind: self.bins[bin].kind, copies: -(copies as i64) });
    }

    fn take_step(&mut self, step: Step) {
        if step.copies != 0 {
            self.journal.push(step);
            self.apply(step);
        }
    }

    /// Takes steps back until the journal has this `length`.
    pub fn rewind(&mut self, length: usize) {
        for step in self.journal.split_off(length).into_iter().rev() {
            self.set_kind(step.bin, step.kind);
            self.apply(Step { copies: -step.copies, ..step });
        }
    }

    fn apply(&mut self, Step { row, bin, kind, copies }: Step) {
        let (model, own, sums) = (self.model, &mut self.bins[bin], &mut self.sums);
        let was_empty = own.entries.is_empty();
        // A bin may have thousands of rows, and most rows that are put are nowhere yet.
        let entries = if self.places[row].is_empty() { &[] } else { &own.entries[..] };
        let at = entries.iter().rposition(|entry| entry.row == row).unwrap_or_else(|| {
            own.entries.push(Entry { row, count: 0, stay: model.stay(row, bin) });
            self.places[row].push(bin);
            own.entries.len() - 1
        });
        let entry = &mut own.entries[at];
        let before = entry.at_home();
        entry.count = entry.count.wrapping_add_signed(copies);
        self.at_home[row] = self.at_home[row] - before + entry.at_home();
        sums.moves = sums.moves + before - entry.at_home();
        if entry.count == 0 {
            own.entries.swap_remove(at);
            let places = &mut self.places[row];
            places.iter().rposition(|&it| it == bin).map(|at| places.swap_remove(at));
        }
        let sizes = &model.rows[row].sizes;
        own.loads
            .iter_mut()
            .zip(sizes)
            .for_each(|(load, &size)| *load += i128::from(size) * i128::from(copies));
        match model.piece(row) {
            Some(piece) if copies > 0 => own.rules.add(piece, copies.unsigned_abs()),
            Some(piece) => own.rules.remove(piece, copies.unsigned_abs()),
            None => {}
        }
        let opened = (i64::from(was_empty) - i64::from(own.entries.is_empty())) * own.repeat as i64;
        self.used[kind] = self.used[kind].wrapping_add_signed(opened);
        sums.cost =
            sums.cost.wrapping_add_signed(i128::from(opened) * i128::from(model.kinds[kind].cost));
        sums.drawn = sums
            .drawn
            .wrapping_add_signed(i128::from(opened) * i128::from(model.kinds[kind].drawn));
        let all = copies * own.repeat as i64;
        self.out[row] = self.out[row].wrapping_add_signed(-all);
        self.leave_out(&model.rows[row], (-all).into());
    }

    pub fn count(&self, row: usize, bin: usize) -> u64 {
        self.bins[bin].entries.iter().find(|entry| entry.row == row).map_or(0, |entry| entry.count)
    }

    /// The moves that it saves to put one more copy into `bin`.
    #[inline]
    pub fn gain(&self, row: usize, bin: usize) -> u64 {
        let stay = self.model.stay(row, bin);
        if stay.copies > 0 && self.count(row, bin) < stay.copies { stay.moves } else { 0 }
    }

    pub fn group(&self, bin: usize) -> Option<usize> {
        let Bin { entries, kind, .. } = &self.bins[bin];
        entries
            .first()
            .map_or(self.model.kinds[*kind].group, |entry| self.model.rows[entry.row].group)
    }

    /// Whether a row could be in `bin`, if the other items of its group made way.
    #[inline]
    pub fn suits(&self, row: usize, bin: usize) -> bool {
        let Row { ty, group, pin, .. } = self.model.rows[row];
        ty.is_some()
            && pin.is_none_or(|pin| pin == self.bins[bin].kind)
            && (group.is_none() || self.group(bin).is_none_or(|own| Some(own) == group))
    }

    /// Whether a copy of a row may join `bin` under the rules that are not sums, perhaps in place of one that is `leaving`.
    pub fn allows(&mut self, row: usize, bin: usize, leaving: Option<usize>) -> bool {
        let Some(piece) = self.model.piece(row) else { return true };
        let (rules, leaving) =
            (&mut self.bins[bin].rules, leaving.and_then(|it| self.model.piece(it)));
        let may_fit = rules.fits(piece);
        leaving.filter(|_| !may_fit).map_or(may_fit, |leaving| {
            rules.remove(leaving, 1);
            let fits = rules.fits(piece);
            rules.add(leaving, 1);
            fits
        })
    }

    /// How many of so many `copies` fit `bin` under all rules, if it may take so much `time`.
    pub fn fitting(&self, row: usize, bin: usize, copies: u64, time: u128) -> u64 {
        let (model, own) = (self.model, &self.bins[bin]);
        let is_at_hand =
            !own.entries.is_empty() || self.used[own.kind] < model.kinds[own.kind].count;
        let mut most = if is_at_hand && self.suits(row, bin) { copies } else { 0 };
        for ((capacity, load), &size) in
            model.capacities(own.kind, time).zip(&own.loads).zip(&model.rows[row].sizes)
        {
            if capacity - load < size.into() || most == 0 {
                return 0;
            }
            most = (capacity - load)
                .checked_div(size.into())
                .map_or(most, |it| it.min(most.into()) as u64);
        }
        self.allowed(row, bin, most)
    }

    /// The same under the rules that are not sums.
    pub fn allowed(&self, row: usize, bin: usize, copies: u64) -> u64 {
        self.model.piece(row).map_or(copies, |piece| self.bins[bin].rules.fitting(piece, copies))
    }

    /// The load of a bin in mean pieces, summed over the resources.
    pub fn scaled_load(&self, bin: usize) -> f64 {
        let loads = self.bins[bin].loads.iter().zip(&self.model.scales);
        loads.map(|(&load, scale)| load as f64 * scale).sum()
    }

    pub fn time(&self, bin: usize) -> u128 {
        self.model.time(self.bins[bin].kind, &self.bins[bin].loads)
    }

    pub fn figures(&self) -> Figures {
        let times =
            (0..self.bins.len()).take_while(|_| self.model.is_timed).map(|bin| self.time(bin));
        Figures { cost: times.max().unwrap_or(self.sums.cost), ..self.sums }
    }

    /// The `bins` alone, which are rising. New ones are numbered after all earlier ones.
    pub fn packing_of(&self, bins: impl Iterator<Item = usize>) -> Packing {
        let (model, mut packing, mut next) =
            (self.model, Packing::default(), self.model.instance.first_new_number());
        for (index, bin) in
            bins.map(|it| (it, &self.bins[it])).filter(|it| !it.1.entries.is_empty())
        {
            let number = model.homes.get(index).map_or(next, |home| home.number);
            next = next.max(number + bin.repeat);
            let items =
                model.items_of(bin.entries.iter().map(|entry| Slot::new(entry.row, entry.count)));
            match packing.numbers.last().zip(packing.patterns.last_mut()) {
                Some((first, last))
                    if first + last.repeat == number
                        && last.bin == bin.kind
                        && last.items == items =>
                {
                    last.repeat += bin.repeat
                }
                _ => {
                    packing.numbers.push(number);
                    packing.patterns.push(Pattern::new(bin.repeat, items).in_bin(bin.kind));
                }
            }
        }
        packing
    }

    pub fn packing(&self) -> Packing {
        let (model, mut packing) = (self.model, self.packing_of(0..self.bins.len()));
        let left_out = |is_listed: fn(&Row) -> bool| {
            let rows = (0..model.rows.len()).filter(|&row| is_listed(&model.rows[row]));
            model.items_of(rows.map(|row| Slot::new(row, self.out[row])))
        };
        packing.rejected = left_out(|row| row.penalty.is_some());
        packing.skipped = left_out(|row| row.penalty.is_none() && row.is_skipped);
        packing.unplaced = left_out(|row| row.penalty.is_none() && !row.is_skipped);
        packing
    }
}
