use windowpack_core::Quantity;

/// The first step of the check that failed. Patterns and items are counted from zero.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Refutation {
    #[error(
        "wrong instance: the solution was made for other items or placement rules{}",
        symptom.as_ref().map(|symptom| format!(" ({symptom})")).unwrap_or_default()
    )]
    WrongInstance { symptom: Option<Box<Refutation>> },
    #[error("unknown item: the solution names item {item}, but the instance has {rows} rows")]
    UnknownItem { item: usize, rows: usize },
    #[error("empty bin: pattern {pattern} holds nothing")]
    EmptyBin { pattern: usize },
    #[error("overfull bin: pattern {pattern} holds {load}, more than the capacity {capacity}")]
    Overfull { pattern: usize, load: Quantity, capacity: Quantity },
    #[error("too many items: pattern {pattern} holds {count}, more than the limit of {limit}")]
    TooManyItems { pattern: usize, count: u64, limit: u64 },
    #[error("lost item: item {item} was ordered {ordered} times but appears {found} times")]
    LostItem { item: usize, ordered: u64, found: u64 },
    #[error("extra item: item {item} was ordered {ordered} times but appears {found} times")]
    ExtraItem { item: usize, ordered: u64, found: u64 },
    #[error("item {item} is rejected, but it has no penalty and must be packed")]
    NotOptional { item: usize },
    #[error(
        "item {item} is skipped, which needs an oversize item without a penalty and the oversize policy skip"
    )]
    NotSkippable { item: usize },
    #[error("wrong bin count: the solution claims {claimed}, but its patterns make {actual}")]
    WrongBinCount { claimed: u64, actual: u64 },
    #[error("wrong cost: the solution claims {claimed}, but its packing costs {actual}")]
    WrongCost { claimed: Quantity, actual: Quantity },
    #[error("malformed certificate: {0}")]
    MalformedCertificate(&'static str),
    #[error(
        "invalid certificate: one bin can hold items priced {dearest}, above the bin price {bin_price}"
    )]
    BinPriceExceeded { dearest: u128, bin_price: u64 },
    #[error("the certificate needs more work or memory to check than its format allows")]
    CertificateTooHard,
    #[error("bound not proved: the solution claims {claimed}, but the certificate proves {proved}")]
    BoundNotProved { claimed: Quantity, proved: Quantity },
    #[error("the lower bound {bound} is above the cost {cost}")]
    BoundAboveCost { bound: Quantity, cost: Quantity },
    #[error("wrong status: {status}, with cost {cost} and lower bound {bound}")]
    WrongStatus { status: &'static str, bound: Quantity, cost: Quantity },
    #[error("mixed groups: pattern {pattern} holds items of {first:?} and of {other:?}")]
    MixedGroups { pattern: usize, first: String, other: String },
    #[error("wrong groups: the solution has {claimed}, but the instance has {actual}")]
    WrongGroupCount { claimed: usize, actual: usize },
    #[error("wrong {claim} for the group {group:?}")]
    WrongGroup { group: String, claim: &'static str },
    #[error(
        "unknown bin: pattern {pattern} is of kind {bin}, but the instance has {kinds} kind(s)"
    )]
    UnknownBin { pattern: usize, bin: usize, kinds: usize },
    #[error("out of stock: {used} bins of kind {bin} are used, but there are {count}")]
    OutOfStock { bin: usize, used: u64, count: u64 },
    #[error("wrong bin: pattern {pattern} holds {group:?} in a bin that is kept for another group")]
    BinOfOtherGroup { pattern: usize, group: String },
    #[error("item {item} is unplaced, which needs an item without a penalty and a limited stock")]
    NotUnplaceable { item: usize },
    #[error("wrong status: {status}, with {unplaced} unplaced item(s)")]
    WrongPlacement { status: &'static str, unplaced: u64 },
    #[error("invalid certificate: a bin of the unlimited kind {bin} can hold more than it costs")]
    UnlimitedBinGains { bin: usize },
    #[error("not proved: the certificate does not show that the stock falls short")]
    InfeasibilityNotProved,
    #[error("wrong offcut: the solution claims {claimed} for pattern {pattern}")]
    WrongOffcut { pattern: usize, claimed: Quantity },
    #[error(
        "wrong objective: the solution is about the {claimed}, but the instance about the {actual}"
    )]
    WrongObjective { claimed: &'static str, actual: &'static str },
    #[error("too many bins: {bins} are used, but there are {count}")]
    TooManyBins { bins: u64, count: u64 },
    #[error("unused bins: only {bins} of the {count} are used, though some hold several items")]
    UnusedBins { bins: u64, count: u64 },
    #[error("wrong bin count: {bins} is not a multiple of {multiple}")]
    NotAMultiple { bins: u64, multiple: u64 },
    #[error("wrong proof: it was made for other items")]
    ProofOfOtherInstance,
    #[error("wrong proof at node {node}: {fault}")]
    WrongProof { node: usize, fault: String },
    #[error(
        "not proved: the solution claims a lower bound of {claimed}, and only {proved} is proved"
    )]
    BoundUnchecked { claimed: Quantity, proved: Quantity },
    #[error("not proved: nothing shows that the stock falls short")]
    InfeasibilityUnchecked,
    #[error(
        "overfull bin: pattern {pattern} holds {load} of {resource}, more than the capacity {capacity}"
    )]
    OverfullIn { pattern: usize, resource: String, load: Quantity, capacity: Quantity },
    #[error("invalid certificate: {0}")]
    WrongPrices(String),
    #[error("wrong resources: the loads and capacities are not those of the patterns")]
    WrongFills,
    #[error("split set: item {item} is not with all others of {set:?}")]
    SplitSet { set: String, item: usize },
    #[error(
        "not apart: pattern {pattern} holds items {item} and {other}, which may not share a bin"
    )]
    NotApart { pattern: usize, item: usize, other: usize },
    #[error("wrong bin: item {item} is pinned to bin {pin}, but is in bin {bin}")]
    Unpinned { item: usize, pin: u64, bin: usize },
    #[error(
        "wrong pattern count: the solution claims {claimed}, but it has {actual} distinct patterns"
    )]
    WrongPatternCount { claimed: u64, actual: u64 },
    #[error(
        "not proved: the solution claims that {claimed} patterns are needed, and only {proved} are"
    )]
    PatternBoundNotProved { claimed: u64, proved: u64 },
    #[error("wrong bin: item {item} is in a bin of kind {bin}, which does not offer its {need}")]
    NeedNotMet { item: usize, need: String, bin: usize },
    #[error(
        "too many labels: pattern {pattern} holds {count} of {name}, more than the limit of {most}"
    )]
    TooManyLabels { pattern: usize, name: String, count: u64, most: u64 },
    #[error(
        "too many items: pattern {pattern} holds {count} of {label:?}, more than the limit of {most}"
    )]
    TooManyOfALabel { pattern: usize, label: String, count: u64, most: u64 },
    #[error(
        "wrong numbers: the bins do not each have one of their own, as they do after an earlier plan"
    )]
    WrongNumbers,
    #[error("changed bin: bin {bin} is frozen, but it is not as in the earlier plan")]
    FrozenBinChanged { bin: String },
    #[error(
        "wrong moves: the solution lists {claimed}, which are not the {actual} from the earlier plan"
    )]
    WrongMoves { claimed: u64, actual: u64 },
    #[error("too many moves: the solution makes {moves}, more than the limit of {limit}")]
    TooManyMoves { moves: u64, limit: u64 },
    #[error(
        "not proved: the solution claims that {claimed} moves are needed, and only {proved} are"
    )]
    MoveBoundNotProved { claimed: u64, proved: u64 },
    #[error(
        "not checked: the solution lists moves, but there is no earlier plan to compare it with"
    )]
    MovesUnchecked,
}
