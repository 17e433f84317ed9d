//! Merging equal values in one pass, without sorting.

use numpy::ndarray::ArrayView1;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rustc_hash::FxHashMap;

/// Keys below this, such as sequence lengths, are looked up directly instead of hashed.
const DIRECT_KEYS: usize = 1 << 16;
const UNSEEN: u32 = u32::MAX;

/// Values of any numeric type, by their bits.
#[derive(FromPyObject)]
pub enum Keys<'py> {
    Eight(PyReadonlyArray1<'py, u64>),
    Four(PyReadonlyArray1<'py, u32>),
    Two(PyReadonlyArray1<'py, u16>),
    One(PyReadonlyArray1<'py, u8>),
}

type Numbering<'py> =
    (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<i64>>);

/// Numbers the distinct keys in order of appearance. Returns each key's number, and for each number
/// its first index and its count.
#[pyfunction]
pub fn number_distinct<'py>(py: Python<'py>, keys: Keys<'py>) -> PyResult<Numbering<'py>> {
    match keys {
        Keys::Eight(keys) => number(py, keys.as_array()),
        Keys::Four(keys) => number(py, keys.as_array()),
        Keys::Two(keys) => number(py, keys.as_array()),
        Keys::One(keys) => number(py, keys.as_array()),
    }
}

fn number<'py, K: Copy + Into<u64> + Sync>(
    py: Python<'py>,
    keys: ArrayView1<K>,
) -> PyResult<Numbering<'py>> {
    if keys.len() >= UNSEEN as usize {
        return Err(PyValueError::new_err(format!(
            "at most {} sizes can be listed; pass counts",
            UNSEEN - 1
        )));
    }
    let numbers = PyArray1::<u32>::zeros(py, keys.len(), false);
    let mut writable = numbers.readwrite();
    let out = writable.as_slice_mut()?;
    let (mut firsts, mut counts) = (Vec::new(), Vec::new());
    py.detach(|| {
        let (mut direct, mut hashed) =
            (vec![UNSEEN; DIRECT_KEYS], FxHashMap::<u64, u32>::default());
        keys.iter().enumerate().for_each(|(index, &key)| {
            let key: u64 = key.into();
            // Floats differ in their high bits, which the hash mixes least.
            let number = if key < DIRECT_KEYS as u64 {
                &mut direct[key as usize]
            } else {
                hashed.entry(key ^ key >> 32).or_insert(UNSEEN)
            };
            if *number == UNSEEN {
                *number = firsts.len() as u32;
                firsts.push(index as i64);
                counts.push(0);
            }
            counts[*number as usize] += 1;
            out[index] = *number;
        });
    });
    drop(writable);
    Ok((numbers, PyArray1::from_vec(py, firsts), PyArray1::from_vec(py, counts)))
}
