//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use windowpack_check::{Refutation, check, check_certificate, check_packing};
use windowpack_core::{Certificate, Instance, Item, Packing, Pattern, PriceList, Slot, Solution};
use windowpack_core::{Step, Stop};

#[test]
fn checking() {
    let instance =
        Instance::builder(10.into()).item(Item::new(4.into()).with_count(6)).build().unwrap();
    let bins_of =
        |count| Packing::new(vec![Pattern::new(6 / count, vec![Slot::new(0, count)])], vec![]);
    let certificate = |bin_price| {
        let prices = PriceList::new(bin_price, 0, 0, vec![Step::new(4, 1)]);
        Certificate::new(3.into(), 1.into(), 1.into(), prices)
    };
    assert_eq!(check_packing(&instance, &bins_of(2)), Ok(3.into()));
    assert_eq!(
        check_packing(&instance, &bins_of(3)),
        Err(Refutation::Overfull { pattern: 0, load: 12.into(), capacity: 10.into() })
    );
    assert_eq!(check_certificate(&instance, &certificate(2)), Ok(3.into()));
    assert_eq!(
        check_certificate(&instance, &certificate(1)),
        Err(Refutation::BinPriceExceeded { dearest: 2, bin_price: 1 })
    );
    let mut solution = Solution::new(bins_of(2), 3.into(), 3.into(), certificate(2), Stop::Proved);
    assert_eq!(check(&instance, &solution), Ok(3.into()));
    solution.fingerprint = Some(!instance.fingerprint());
    assert_eq!(check(&instance, &solution), Err(Refutation::WrongInstance { symptom: None }));
}
