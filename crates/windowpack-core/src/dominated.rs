//! Which of many vectors are no larger than an earlier one in any place, without trying all pairs.
//!
//! Bentley (1975), "Multidimensional binary search trees used for associative searching".

use std::cmp::Reverse;

/// So few rivals are tried one by one.
const FEW: usize = 8;

/// For each of `vectors`, whether an earlier one among the `rivals` holds it.
pub(crate) fn dominated<T: Ord>(vectors: &[&[T]], mut rivals: Vec<usize>) -> Vec<bool> {
    let mut marks = vec![false; vectors.len()];
    mark(vectors, &Vec::from_iter(0..vectors.len()), &mut rivals, 0, &mut marks);
    marks
}

/// Halves the rivals by one place after another. A vector goes on only to a half that might hold it.
fn mark<T: Ord>(
    vectors: &[&[T]],
    open: &[usize],
    rivals: &mut [usize],
    depth: usize,
    marks: &mut [bool],
) {
    if rivals.len() <= FEW || open.is_empty() {
        for &own in open {
            let holds =
                |&it: &usize| it < own && vectors[own].iter().zip(vectors[it]).all(|(a, b)| a <= b);
            marks[own] |= rivals.iter().any(holds);
        }
        return;
    }
    let (places, middle) = (vectors[0].len(), rivals.len() / 2);
    rivals.select_nth_unstable_by_key(middle, |&it| (&vectors[it][depth % places], Reverse(it)));
    let (lower, upper) = rivals.split_at_mut(middle);
    for half in [upper, lower] {
        let most: Vec<_> =
            (0..places).map(|at| half.iter().map(|&it| &vectors[it][at]).max()).collect();
        let may_fit = |&own: &usize| {
            !marks[own] && vectors[own].iter().map(Some).zip(&most).all(|(a, b)| a <= *b)
        };
        mark(
            vectors,
            &Vec::from_iter(open.iter().copied().filter(may_fit)),
            half,
            depth + 1,
            marks,
        );
    }
}

#[test]
fn it_agrees_with_trying_all_pairs() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let vector = |_| Vec::from_iter((0..=round % 4).map(|_| random.usize(..3 + round)));
        let owned: Vec<Vec<usize>> = (0..round).map(vector).collect();
        let vectors: Vec<&[usize]> = owned.iter().map(|it| &it[..]).collect();
        let rivals: Vec<usize> = (0..round).filter(|_| random.bool()).collect();
        let holds =
            |it: usize, own: usize| vectors[own].iter().zip(vectors[it]).all(|(a, b)| a <= b);
        let expected = (0..round).map(|own| rivals.iter().any(|&it| it < own && holds(it, own)));
        assert_eq!(Vec::from_iter(expected), dominated(&vectors, rivals.clone()));
    }
}
