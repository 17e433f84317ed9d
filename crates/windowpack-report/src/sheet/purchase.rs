//! The top of the sheet: what to buy, what to fetch, and what it costs.

use std::collections::BTreeMap;

use maud::{Markup, html};
use windowpack_core::{Bin, Quantity};

use super::{Sheet, counted};
use crate::costs::has_prices;
use crate::markup::tick;
use windowpack_units::money::rounded;

/// Kinds of bar in one list. A rack may have thousands.
const MAX_ROWS: usize = 1000;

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
    pub(super) fn purchase(&self) -> Markup {
        let (bins, has_prices) =
            (self.report.instance.bins(), has_prices(self.report.instance, self.report.notation));
        let mut bars = BTreeMap::<_, u64>::new();
        self.setups.iter().for_each(|it| *bars.entry((it.group, it.bin)).or_default() += it.repeat);
        let cut = self.report.instance.frozen().patterns;
        cut.iter().for_each(|it| {
            *bars.entry((self.report.instance.group_of(it), it.bin)).or_default() -= 1
        });
        bars.retain(|_, count| *count > 0);
        let is_at_hand = |bin: &Bin| bin.cost().is_zero() || bin.count().is_some() && !has_prices;
        let bars = bars.into_iter().map(|((group, bin), count)| Bars { group, bin, count });
        let (fetched, bought): (Vec<_>, Vec<_>) = bars.partition(|it| is_at_hand(&bins[it.bin]));
        let total = match has_prices {
            true => self.report.result(),
            false if bought.is_empty() => "Nothing to buy".into(),
            false => format!("{} to buy", counted(in_all(&bought), "bar")),
        };
        html! {

            .lists {
                @if !bought.is_empty() { (self.list("Buy", &bought, has_prices)) }
                @if !fetched.is_empty() { (self.list("Fetch from the rack", &fetched, false)) }
            }
            p.verdict { b { (total) "." } " " span { (self.report.verdict()) } }
        }
    }

    fn list(&self, title: &str, bars: &[Bars], has_prices: bool) -> Markup {
        let (shown, omitted) = bars.split_at(bars.len().min(MAX_ROWS));
        let has_details = shown.iter().any(|it| self.whereabouts(it.bin).is_some());
        // The running total is rounded, and not each line, so that the lines add up to the cent.
        let (money, mut total) = (self.report.notation.money(), Quantity::ZERO);
        let mut prices = |bin: usize, count: u64| {
            let (cost, before) =
                (self.report.instance.bins()[bin].cost(), rounded(&total, money.decimals()));
            total = &total + &(cost * &count.into());
            [self.report.price(cost), self.report.money(&total.saturating_sub(&before))]
        };
        html! {
            div {
                h2 { (title) }
                table {
                    // A screen reader would announce an empty heading for each cell below it.
                    thead { tr {
                        td {} th.n { "Bars" } th { "Length" }
                        @if self.has_materials() { th { "Material" } }
                        @if has_details { th { "In the stock" } }
                        @if has_prices { th.n { "Each" } th.n { "Cost" } }
                    } }
                    @for &Bars { group, bin, count } in shown {
                        tr {
                            td { (tick()) } td.n { b { (count) } } td { (self.bar(bin)) }
                            @if let Some(material) = self.material(group) { td { (material) } }
                            @if has_details { td { (self.whereabouts(bin).unwrap_or_default()) } }
                            @if has_prices { @for price in prices(bin, count) { td.n { (price) } } }
                        }
                    }
                }
                @if !omitted.is_empty() { p { "The workbook lists " (counted(in_all(omitted), "more bar")) "." } }
            }
        }
    }
}
