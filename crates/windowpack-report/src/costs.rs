//! A cost in the words of the person who pays it: money, material, a number of bins, or a load.

use windowpack_core::{Bin, Instance, Quantity};
use windowpack_diagnostic::counted;
use windowpack_units::Notation;
use windowpack_units::money::rounded;

use crate::Report;
use crate::resources::written_load;
use crate::words::{CUTTING, Words};

/// A price for each metre leaves parts of a cent on a bar, and they add up.
const DECIMALS_OF_A_PRICE: u32 = 4;

/// Whether the costs are money, and not just a count of bins or their size.
pub(crate) fn has_prices(instance: &Instance, notation: &Notation) -> bool {
    let unpriced = |bin: &Bin| Bin::of_capacities(bin.lengths().iter().cloned());
    let is_priced = |bin: &Bin| match instance.has_stock() {
        true => !bin.cost().is_zero() && bin.cost() != unpriced(bin).cost(),
        false => *bin.cost() != Quantity::ONE || notation.money().currency.is_some(),
    };
    instance.bins().iter().any(is_priced)
        || instance.items().iter().any(|it| it.penalty().is_some())
}

/// Such as "€498.00", "144 m of material" or "24 bars".
pub fn in_words(instance: &Instance, notation: &Notation, cost: &Quantity, words: Words) -> String {
    let money = notation.money();
    if instance.bin_count().is_some() {
        written_load(instance, notation, cost)
    } else if has_prices(instance, notation) {
        money.write(&rounded(cost, money.decimals()))
    } else if instance.has_stock() && !instance.has_several_resources() {
        format!(
            "{} of {}",
            notation.amount(cost),
            if words == CUTTING { "material" } else { "capacity" }
        )
    } else {
        counted(cost.floor().to_u64().unwrap_or(u64::MAX), words.bin)
    }
}

impl Report<'_> {
    pub(crate) fn money(&self, amount: &Quantity) -> String {
        let money = self.notation.money();
        money.write(&rounded(amount, money.decimals()))
    }

    /// The price of one bin.
    pub(crate) fn price(&self, amount: &Quantity) -> String {
        self.notation.money().write(&rounded(amount, DECIMALS_OF_A_PRICE))
    }

    /// The most that another plan could save, in words.
    #[doc(hidden)]
    pub fn saving(&self) -> String {
        let Self { instance, solution, notation, .. } = self;
        let mut gap = solution.cost.saturating_sub(&solution.lower_bound);
        // "At most" must stay true, so a part of a cent counts as one.
        let decimals = notation.money().decimals();
        let nearest = rounded(&gap, decimals);
        if has_prices(instance, notation) && nearest < gap {
            let cent = Quantity::ONE.checked_div(&10u64.pow(decimals).into());
            gap = &nearest + &cent.unwrap_or(Quantity::ONE);
        }
        in_words(instance, notation, &gap, self.words())
    }
}
