//! The account that a scheme gives of its cost.

use crate::SchemeCase;

/// What one stage of a scheme added to the cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// The name of the stage.
    pub name: String,
    /// The cost it added; negative where it saved some.
    pub added: f64,
    /// The most that the paper's analysis lets it add on this instance.
    pub allowed: f64,
    /// Where the paper proves that allowance, such as "Lemma 1". Empty outside the paper.
    pub lemma: String,
    /// What the stage does, in a few words.
    pub purpose: String,
}

impl Stage {
    /// An entry of a [`Ledger`].
    pub fn new(name: impl Into<String>, added: f64, allowed: f64) -> Self {
        Self { name: name.into(), added, allowed, lemma: String::new(), purpose: String::new() }
    }

    /// The same entry with its lemma and its purpose.
    pub fn explained(self, lemma: impl Into<String>, purpose: impl Into<String>) -> Self {
        Self { lemma: lemma.into(), purpose: purpose.into(), ..self }
    }

    /// Whether the stage added more than it may, so that the guarantee is not shown for its run.
    pub fn exceeds_allowance(&self) -> bool {
        self.added > self.allowed
    }
}

/// A theorem of the paper, for one instance: the cost is at most `factor` × the optimum + `additive`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guarantee {
    /// 1/epsilon.
    pub inverse_epsilon: u32,
    /// The theorem's number and its bound in symbols.
    pub theorem: String,
    /// What the optimum is multiplied by.
    pub factor: f64,
    /// What is added to that, in the instance's money.
    pub additive: f64,
}

impl Guarantee {
    /// A guarantee from its parts.
    pub fn new(inverse_epsilon: u32, theorem: String, factor: f64, additive: f64) -> Self {
        Self { inverse_epsilon, theorem, factor, additive }
    }

    /// The most that the scheme's packing may cost, if the best one costs `optimum`.
    pub fn bound(&self, optimum: f64) -> f64 {
        self.factor * optimum + self.additive
    }
}

/// How a scheme's cost came about: `lp_value` plus what each stage added.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ledger {
    /// The scheme that ran.
    pub case: SchemeCase,
    /// The value of the linear program's basic solution.
    pub lp_value: f64,
    /// The number of rounded large item types.
    pub item_types: u64,
    /// The number of main windows in the final program.
    pub main_windows: u64,
    /// The stages after the linear program.
    pub stages: Vec<Stage>,
    /// The theorem that applies. A stored solution may lack it.
    pub guarantee: Option<Guarantee>,
}

impl Ledger {
    /// A ledger without stages.
    pub fn new(case: SchemeCase, lp_value: f64, item_types: u64, main_windows: u64) -> Self {
        Self { case, lp_value, item_types, main_windows, stages: Vec::new(), guarantee: None }
    }
}
