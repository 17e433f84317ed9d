//! A program written against release 8bb98bc. It must keep working, so it is never edited.

use windowpack_core::{Budget, ItemType, Pattern, Problem, Slot, bin_count};
use windowpack_patterns::{Settings, fewer_patterns};

#[test]
fn three_patterns_become_one() {
    let types = [6, 5, 4].map(|size| ItemType::new(size, 9, None));
    let problem = Problem::new(18, None, 1, types.to_vec());
    let apart = [0, 1, 2].map(|size| Pattern::new(3, vec![Slot::new(size, 3)]));
    let mut settings = Settings::default();
    (settings.seed, settings.lower_bound, settings.min_room) = (7, 1, Some(3));
    let found = fewer_patterns(&problem, apart.to_vec(), settings, &mut Budget::default());
    assert_eq!((found.len(), bin_count(&found)), (1, 9));
    assert_eq!(problem.unpacked(&found), [0, 0, 0]);
}
