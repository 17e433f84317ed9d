//! Solving, and the solved instance.

use std::borrow::Cow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use windowpack::{Bin, Cancel, Error, Move, Moves, ResourceFill, Slot, Solution};
use windowpack_io::{Input, Names, OutputFormat, Report, read_proof, read_solution, write_proof};

use crate::placing::Placer;
use crate::problem::{self, Reading, Settings};

const SIGNAL_POLL: Duration = Duration::from_millis(25);
const NOTEBOOK_PATTERNS: usize = 30;

type Pairs = Vec<(usize, u64)>;

/// An instance with its solution. Items are the instance's rows.
#[pyclass(frozen, module = "windowpack._native")]
pub struct Plan {
    reading: Reading,
    solution: Solution,
}

/// Solves on another thread, while this one lets other Python threads run and watches for Ctrl-C.
#[pyfunction]
pub fn solve(py: Python, problem: &Bound<PyAny>, settings: Settings) -> PyResult<Plan> {
    let (mut reading, cancel) = (problem::read(problem)?, Cancel::default());
    reading.notes.extend(settings.note());
    let options = settings.options()?.cancel(cancel.clone());
    let solution = py.detach(|| {
        std::thread::scope(|scope| {
            let ((sender, receiver), instance) = (mpsc::channel(), &reading.input.instance);
            scope.spawn(move || sender.send(windowpack::solve(instance, &options)).is_ok());
            loop {
                match receiver.recv_timeout(SIGNAL_POLL) {
                    Ok(Err(error @ Error::Internal(_))) => {
                        return Err(PyRuntimeError::new_err(error.to_string()));
                    }
                    Ok(result) => return result.map_err(value_error),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| cancel.cancel())?
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(PyRuntimeError::new_err("the solver stopped"));
                    }
                }
            }
        })
    })?;
    Ok(Plan { reading, solution })
}

/// The plan of a stored solution, whose packing is checked because all else relies on it.
#[pyfunction]
pub fn load(problem: &Bound<PyAny>, stored: &[u8], proof: Option<&[u8]>) -> PyResult<Plan> {
    let (reading, mut solution) =
        (problem::read(problem)?, read_solution(stored, "pickle").map_err(value_error)?);
    solution.search_proof =
        proof.map(|it| read_proof(it, "pickle")).transpose().map_err(value_error)?;
    windowpack::check_packing(&reading.input.instance, &solution.packing).map_err(value_error)?;
    Ok(Plan { reading, solution })
}

fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

fn pairs(slots: &[Slot]) -> Pairs {
    slots.iter().map(|slot| (slot.item, slot.count)).collect()
}

impl Plan {
    fn report(&self) -> Report<'_> {
        let Input { instance, notation, bin_names, workers, .. } = &self.reading.input;
        Report::new(instance, &self.solution)
            .notation(notation)
            .bin_names(bin_names)
            .workers(workers)
            .beside(&self.reading.input)
    }

    fn written(&self, format: OutputFormat) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        self.report().write(format, &mut bytes)?;
        Ok(bytes)
    }
}

#[pymethods]
impl Plan {
    #[getter]
    fn bin_count(&self) -> u64 {
        self.solution.bin_count
    }

    #[getter]
    fn cost(&self) -> String {
        self.solution.cost.to_string()
    }

    #[getter]
    fn lower_bound(&self) -> String {
        self.solution.lower_bound.to_string()
    }

    #[getter]
    fn gap(&self) -> f64 {
        self.solution.gap()
    }

    #[getter]
    fn status(&self) -> &'static str {
        self.solution.status.name()
    }

    #[getter]
    fn stop(&self) -> &'static str {
        self.solution.stop.name()
    }

    #[getter]
    fn warning(&self) -> Option<String> {
        let report = self.report();
        report.fallback_note().or(report.allowance_note()).or_else(|| report.shortage_note())
    }

    #[getter]
    fn is_fallback(&self) -> bool {
        self.solution.is_fallback
    }

    /// The solution in the JSON format, if it has a ledger.
    fn with_ledger(&self) -> PyResult<Option<Vec<u8>>> {
        self.solution.scheme.as_ref().map(|_| self.written(OutputFormat::Json)).transpose()
    }

    #[getter]
    fn notes(&self) -> &[String] {
        &self.reading.notes
    }

    #[getter]
    fn guesses(&self) -> &[String] {
        &self.reading.guesses
    }

    /// Each group's first row, patterns, number of bins, cost and lower bound.
    fn groups(&self) -> Vec<(usize, &[usize], u64, String, String)> {
        let groups = self.reading.input.instance.groups();
        // Groups are numbered in order of appearance.
        let mut rows = 0..groups.item_count();
        let parts = self.solution.groups.iter().enumerate().filter_map(|(number, it)| {
            let first = rows.find(|&row| groups.of(row) == Some(number))?;
            let (cost, bound) = (it.cost.to_string(), it.lower_bound.to_string());
            Some((first, &it.patterns[..], it.bin_count, cost, bound))
        });
        parts.collect()
    }

    /// Each pattern's repeat, items and kind of bin.
    fn patterns(&self) -> Vec<(u64, Pairs, usize)> {
        self.solution
            .packing
            .patterns
            .iter()
            .map(|it| (it.repeat, pairs(&it.items), it.bin))
            .collect()
    }

    /// The number of each pattern's first bin, and its repeat.
    fn numbers(&self) -> Vec<(u64, u64)> {
        let numbered = self.reading.input.instance.numbered(&self.solution.packing);
        numbered.map(|(first, pattern)| (first, pattern.repeat)).collect()
    }

    /// Those of the bins in use, if they have any.
    fn bin_names(&self) -> Vec<(u64, String)> {
        let (report, bins) = (
            self.report(),
            self.numbers().into_iter().flat_map(|(first, repeat)| first..first + repeat),
        );
        bins.map_while(|bin| Some((bin, report.name_of_bin(bin)?))).collect()
    }

    /// The row, the copies, the old bin and the new one or -1 of each move, and the bound on their number.
    fn moves(&self) -> (Vec<(usize, u64, u64, i64)>, u64) {
        let Moves { list, lower_bound, .. } = self.solution.moves.clone().unwrap_or_default();
        let each =
            |it: Move| (it.slot.item, it.slot.count, it.from, it.to.map_or(-1, |bin| bin as i64));
        (list.into_iter().map(each).collect(), lower_bound)
    }

    /// The load of each pattern's bins, in one resource after the other.
    fn loads(&self) -> Vec<f64> {
        let (instance, patterns) =
            (&self.reading.input.instance, self.solution.packing.patterns.iter());
        let resources = 0..instance.resource_count();
        patterns
            .flat_map(|it| resources.clone().map(|at| instance.load_in(at, &it.items).to_f64()))
            .collect()
    }

    /// The fill of each of several resources, and which one binds.
    fn fills(&self) -> (Vec<f64>, Option<usize>) {
        let fills = &self.solution.resources;
        (
            fills.iter().map(|it| it.load.share_of(&it.capacity)).collect(),
            ResourceFill::binding(fills),
        )
    }

    /// Each pattern that leaves an offcut, with its length.
    fn offcuts(&self) -> Vec<(usize, String)> {
        self.solution.offcuts.iter().map(|it| (it.pattern, it.length.to_string())).collect()
    }

    /// Whether the solution itself holds its number of patterns, as it does under `few_patterns`.
    #[getter]
    fn counts_patterns(&self) -> bool {
        self.solution.pattern_count.is_some()
    }

    /// The number of set-ups, and its lower bound.
    fn pattern_count(&self) -> (u64, u64) {
        let count = self.reading.input.instance.pattern_count(&self.solution.packing.patterns);
        (count.count, count.lower_bound)
    }

    /// The indices of the patterns of each set-up.
    fn setups(&self) -> Vec<Vec<usize>> {
        self.reading.input.instance.setups(&self.solution.packing.patterns)
    }

    /// Each kind's capacities before the trim, cost, count and trim.
    fn bins(&self) -> Vec<(Vec<String>, String, Option<u64>, String)> {
        let capacities = |bin: &Bin| bin.lengths().iter().map(ToString::to_string).collect();
        let bins = self.reading.input.instance.bins().iter();
        bins.map(|it| {
            (capacities(it), it.cost().to_string(), it.stated_count(), it.trim().to_string())
        })
        .collect()
    }

    /// For each resource, that of the capacities and the offcuts.
    #[getter]
    fn units(&self) -> Vec<Option<String>> {
        let unit =
            |at: usize| self.reading.input.notation.of(at).unit().map(|unit| unit.to_string());
        (0..self.reading.input.instance.resource_count()).map(unit).collect()
    }

    fn unplaced(&self) -> Pairs {
        pairs(&self.solution.packing.unplaced)
    }

    fn rejected(&self) -> Pairs {
        pairs(&self.solution.packing.rejected)
    }

    fn skipped(&self) -> Pairs {
        pairs(&self.solution.packing.skipped)
    }

    /// A `proof`, with its name, takes the place of the solution's own. Either makes the check strict.
    fn check(&self, py: Python, strict: bool, proof: Option<(&[u8], &str)>) -> PyResult<String> {
        py.detach(|| {
            let mut solution = Cow::Borrowed(&self.solution);
            if let Some((bytes, name)) = proof {
                solution.to_mut().search_proof =
                    Some(read_proof(bytes, name).map_err(value_error)?);
            }
            let is_strict = strict || solution.search_proof.is_some();
            let check = if is_strict { windowpack::check_strictly } else { windowpack::check };
            check(&self.reading.input.instance, &solution)
                .map(|it| it.to_string())
                .map_err(value_error)
        })
    }

    fn store_proof(&self) -> PyResult<Option<Vec<u8>>> {
        let Some(proof) = &self.solution.search_proof else { return Ok(None) };
        let mut bytes = Vec::new();
        write_proof(proof, &mut bytes)?;
        Ok(Some(bytes))
    }

    /// The bin of each of `rows`, given that `offsets[row]` copies of each row come before them.
    fn place<'py>(
        &self,
        py: Python<'py>,
        rows: PyReadonlyArray1<u32>,
        offsets: PyReadonlyArray1<u64>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (rows, offsets) = (rows.as_slice()?, offsets.as_slice()?);
        let bins = PyArray1::<i64>::zeros(py, rows.len(), false);
        let mut writable = bins.readwrite();
        let out = writable.as_slice_mut()?;
        let overrun = py.detach(|| {
            let mut placer =
                Placer::new(&self.reading.input.instance, &self.solution.packing, offsets);
            rows.iter().zip(out).position(|(&row, bin)| {
                placer.next(row as usize).map(|place| *bin = place).is_none()
            })
        });
        drop(writable);
        let message = |index| {
            format!(
                "sizes[{index}] is one more item of its size than the packing holds after the offsets"
            )
        };
        overrun.map_or(Ok(bins), |index| Err(PyValueError::new_err(message(index))))
    }

    fn store(&self) -> PyResult<Vec<u8>> {
        self.written(OutputFormat::Binary)
    }

    fn csv(&self, names: Vec<String>) -> PyResult<Vec<u8>> {
        let (names, mut bytes) = (Names::from_iter(names), Vec::new());
        self.report().names(&names).write(OutputFormat::Csv, &mut bytes)?;
        Ok(bytes)
    }

    /// A whole page, or a short part of one for a notebook.
    fn html(&self, names: Option<Vec<String>>, is_page: bool) -> PyResult<String> {
        let (report, names) = (self.report(), names.map(Names::from_iter));
        let report = names.as_ref().map_or(report.anonymous(), |names| report.names(names));
        if !is_page {
            return Ok(report.html_fragment(NOTEBOOK_PATTERNS));
        }
        let mut page = Vec::new();
        report.write(OutputFormat::Html, &mut page)?;
        Ok(String::from_utf8_lossy(&page).into_owned())
    }
}
