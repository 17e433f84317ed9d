//! The bins and the rules that a file states, as a job's options and its table of stock.

use windowpack_core::Quantity;
use windowpack_spec::StatedBin;
use windowpack_spec::headers::are_alike;
use windowpack_units::{Measure, Notation, SizeUnit};

use super::file::{Cells, Job};
use crate::items::ItemRows;

impl Job {
    /// A stock that windowpack wrote has the trim of each bar in its last column. Where the new bars all have
    /// one, that becomes the job's trim again, so that the option has an effect.
    pub(super) fn lift_trim(&mut self) {
        let [header, rows @ ..] = &mut self.stock[..] else { return };
        let Some(column) = header.iter().position(|header| header == "trim") else { return };
        let is_trimmed =
            |cell: &&mut String| cell.parse::<Measure>().is_ok_and(|trim| !trim.value().is_zero());
        let trims = Vec::from_iter(
            rows.iter_mut().filter_map(|row| row.get_mut(column)).filter(is_trimmed),
        );
        if trims.windows(2).all(|pair| pair[0] == pair[1]) {
            self.options
                .extend(trims.into_iter().map(|cell| ("trim".into(), std::mem::take(cell))));
        }
    }

    pub(super) fn state_rules(&mut self, ItemRows { stated, written, .. }: &ItemRows) {
        let (kinds, count) = (stated.kinds(), stated.fixed_bins());
        self.options.extend(written.clone().into_iter().filter(|(name, _)| name != "bin-cost"));
        self.options.extend(count.map(|count| ("bin-count".into(), count.to_string())));
        if count.is_none() || stated.bins.is_some() {
            self.stock = stock_cells(&kinds, stated.bin_cost.as_ref(), &self.items[0]);
        } else if let Some(StatedBin { capacity, resources, .. }) = kinds.first() {
            let named = resources.iter().map(|(name, it)| format!("{name}={}", measure(it)));
            let named = named.reduce(|all, next| format!("{all},{next}"));
            self.options.insert("capacity".into(), named.unwrap_or_else(|| measure(capacity)));
        }
    }
}

/// Three decimals could be taken for thousands, so they get a fourth.
fn written(value: &Quantity, unit: Option<&str>) -> String {
    let number = Notation::plain().exact_number(value);
    unit.map_or(number.clone(), |unit| format!("{number} {unit}"))
}

fn measure(it: &Measure) -> String {
    written(&it.number.value, it.unit().map(SizeUnit::symbol))
}

/// Of the bins' other cells, those under the items' `headers` are kept.
fn stock_cells(bins: &[StatedBin], bin_cost: Option<&Quantity>, headers: &[String]) -> Cells {
    let cell = |bin: &StatedBin, header: &str| {
        let label = bin.row.label(header).filter(|it| !it.is_group && !are_alike(header, "name"));
        label.map(|label| label.cell.clone())
    };
    let shared =
        Vec::from_iter(headers.iter().filter(|it| bins.iter().any(|bin| cell(bin, it).is_some())));
    let row = |bin: &StatedBin| -> Vec<(String, Option<String>)> {
        let named = bin.resources.iter().chain(&bin.extras).map(|(name, it)| (&**name, it));
        let plain = bin.resources.is_empty().then_some(("Capacity", &bin.capacity));
        let per = bin.cost_per.as_ref().map_or(String::new(), |it| format!("/{}", measure(it)));
        let cost = bin.cost.as_ref().map(|it| written(it.value(), it.currency()) + &per);
        let cells = plain.into_iter().chain(named).map(|(name, it)| (name, Some(measure(it))));
        let cells =
            cells.chain(shared.iter().map(|header| (header.as_str(), cell(bin, header)))).chain([
                ("Price", cost.or(bin_cost.map(|it| written(it, None)))),
                ("In stock", bin.count.map(|it| it.to_string())),
                ("Name", bin.name.clone()),
                ("Group", bin.group.clone()),
                ("Trim", bin.trim.as_ref().map(measure)),
            ]);
        cells.map(|(header, cell)| (header.into(), cell)).collect()
    };
    let rows: Vec<_> = bins.iter().map(row).collect();
    let Some(first) = rows.first() else { return Vec::new() };
    let is_filled = |at: usize| rows.iter().any(|row| matches!(row[at], (_, Some(_))));
    let shown: Vec<usize> =
        (0..first.len()).filter(|&at| at + 3 < first.len() || is_filled(at)).collect();
    let of_row = |row: &Vec<(String, Option<String>)>| -> (Vec<_>, Vec<_>) {
        shown
            .iter()
            .map(|&at| row[at].clone())
            .map(|(header, cell)| (header, cell.unwrap_or_default()))
            .unzip()
    };
    let (header, _) = of_row(first);
    [header].into_iter().chain(rows.iter().map(of_row).map(|(_, cells)| cells)).collect()
}
