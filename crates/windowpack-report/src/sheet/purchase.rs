//! The top of the sheet: what to buy, what to fetch, and what it costs.

use std::collections::BTreeMap;

use maud::{Markup, html};
use windowpack_core::{Bin, Quantity, Slot, Status};

use super::{Sheet, counted, tick};
use crate::costs::{BAR, has_prices};
use crate::{Report, summary};
use windowpack_units::money::rounded;

/// Kinds of bar in one list. A rack may have thousands.
const MAX_ROWS: usize = 1000;
/// A price for each metre leaves parts of a cent on a bar, and they add up.
const DECIMALS_OF_A_PRICE: u32 = 4;

/// So many bars of one kind for one material.
struct Bars {
    group: Option<usize>,
    bin: usize,
    count: u64,
}

fn in_all(bars: &[Bars]) -> u64 {
    bars.iter().map(|it| it.count).sum()
}

impl Sheet<'_> {
    fn money(&self, amount: &Quantity) -> String {
        let money = self.report.notation.money();
        money.write(&rounded(amount, money.decimals()))
    }

    pub(super) fn purchase(&self) -> Markup {
        let (bins, has_prices) =
            (self.report.instance.bins(), has_prices(self.report.instance, self.report.notation));
        let mut bars = BTreeMap::<_, u64>::new();
        self.setups.iter().for_each(|it| *bars.entry((it.group, it.bin)).or_default() += it.repeat);
        let is_at_hand = |bin: &Bin| bin.cost().is_zero() || bin.count().is_some() && !has_prices;
        let bars = bars.into_iter().map(|((group, bin), count)| Bars { group, bin, count });
        let (fetched, bought): (Vec<_>, Vec<_>) = bars.partition(|it| is_at_hand(&bins[it.bin]));
        let total = match has_prices {
            true => format!("Total cost: {}", self.money(&self.report.solution.cost)),
            false if bought.is_empty() => "Nothing to buy".into(),
            false => format!("{} to buy", counted(in_all(&bought), "bar")),
        };
        html! {
            @for problem in self.problems() { p.alert { (problem) } }
            .lists {
                @if !bought.is_empty() { (self.list("Buy", &bought, has_prices)) }
                @if !fetched.is_empty() { (self.list("Fetch from the rack", &fetched, false)) }
            }
            p.verdict { b { (total) "." } " " (self.verdict()) }
        }
    }

    fn list(&self, title: &str, bars: &[Bars], has_prices: bool) -> Markup {
        let (shown, omitted) = bars.split_at(bars.len().min(MAX_ROWS));
        // The running total is rounded, and not each line, so that the lines add up to the cent.
        let (money, mut total) = (self.report.notation.money(), Quantity::ZERO);
        let mut prices = |bin: usize, count: u64| {
            let (cost, before) =
                (self.report.instance.bins()[bin].cost(), rounded(&total, money.decimals()));
            total = &total + &(cost * &count.into());
            [
                money.write(&rounded(cost, DECIMALS_OF_A_PRICE)),
                self.money(&total.saturating_sub(&before)),
            ]
        };
        html! {
            div {
                h2 { (title) }
                table {
                    // A screen reader would announce an empty heading for each cell below it.
                    thead { tr {
                        td {} th.n { "Bars" } th { "Length" }
                        @if self.has_materials() { th { "Material" } }
                        @if has_prices { th.n { "Each" } th.n { "Cost" } }
                    } }
                    @for &Bars { group, bin, count } in shown {
                        tr {
                            td { (tick()) } td.n { b { (count) } } td { (self.bar(bin)) }
                            @if let Some(material) = self.material(group) { td { (material) } }
                            @if has_prices { @for price in prices(bin, count) { td.n { (price) } } }
                        }
                    }
                }
                @if !omitted.is_empty() { p { "The workbook lists " (counted(in_all(omitted), "more bar")) "." } }
            }
        }
    }

    /// What keeps the plan from being the whole order, cut from ordinary bars.
    fn problems(&self) -> Vec<String> {
        let Report { instance, solution, .. } = self.report;
        let pieces = |slots: &[Slot]| {
            Some(summary::total(slots)).filter(|&it| it > 0).map(|it| counted(it, "piece"))
        };
        let own_bars = instance.oversize_packing().bin_count();
        let penalties = solution.packing.rejected.iter();
        let penalties =
            penalties.filter_map(|it| Some((instance.items()[it.item].penalty()?, it.count)));
        let problems = [
            pieces(&solution.packing.unplaced).map(|it| match solution.status {
                Status::Infeasible => format!("The stock is not enough for the order: {it} cannot be cut."),
                _ => format!("No way was found to cut the whole order from the stock: this plan lacks {it}."),
            }),
            pieces(&solution.packing.skipped).map(|it| format!("Too long for any bar, and left out: {it}.")),
            (own_bars > 0).then(|| {
                format!("Of the bars below, {own_bars} must be longer than listed, for pieces that fit no other.")
            }),
            pieces(&solution.packing.rejected).map(|it| {
                format!("Left out at a penalty of {}, which the total includes: {it}.", self.money(&Quantity::total(penalties)))
            }),
        ];
        problems.into_iter().flatten().collect()
    }

    fn verdict(&self) -> String {
        match self.report.solution.status {
            Status::Optimal => "No cheaper plan exists.".into(),
            Status::Feasible => {
                let saving = self.report.saving(BAR);
                format!("A cheaper plan may exist, but it could save at most {saving}.")
            }
            _ => "That is for the pieces that can be cut.".into(),
        }
    }
}
