//! Each value of a solution's JSON is changed in turn, also beside empty entries. What the checker accepts is true.

use serde_json::{Value, json};
use windowpack::{Instance, Method, Options, Refutation};
use windowpack_io::internal::read_plan;
use windowpack_io::{OutputFormat, ReadOptions, Report, read_instance, read_solution};

/// Items, and options. No two kinds of bin cost the same, so a plan has no twin that differs in one value.
const PROBLEMS: [(&str, &str); 8] = [
    ("size,material\n7,ash\n7,elm\n", "capacity=10 few-patterns=true"),
    ("size,count\n3,5\n4,3\n6,1\n", "capacity=10 few-patterns=true keep-offcuts=2 kerf=0.1"),
    ("size,count,penalty\n6,3,0.5\n4,2,\n30,1,\n", "capacity=10 oversize=skip max-items=2"),
    ("size,count,material\n6,2,ash\n6,2,elm\n3,1,elm\n", "bin=2x10@3 bin=1x7@2"),
    (
        "cpu,memory,count,team\n1,5,3,a\n3,1,2,b\n1,1,1,c\n",
        "bin=cpu=4,memory=9@3 bin=cpu=9,memory=9@5 max-labels=team=2 reserve=memory=1",
    ),
    ("size,count,set\n5,1,a\n2,2,a\n4,3,\n", "speeds=2,1 together-column=set"),
    ("size,count\n6,4\n3,7\n2,1\n", "capacity=10"),
    ("name,size\na,6\nb,4\nc,3\nd,8\n", "capacity=10 from=name,bin\na,0\nb,2\nc,4\nd,6 frozen=4"),
];

fn solved(items: &str, settings: &str, method: Method) -> (Instance, Value) {
    let mut options = ReadOptions::default();
    for (name, value) in settings.split(' ').filter_map(|it| it.split_once('=')) {
        match name {
            "bin" => options.bins.get_or_insert_default().push(value.parse().unwrap()),
            "from" => options.earlier = Some(read_plan(value.as_bytes(), "plan").unwrap().into()),
            _ => options.set(name, value).unwrap(),
        }
    }
    let input = read_instance(items.as_bytes(), "in.csv", &options).unwrap();
    let solving = Options::default().method(method).few_patterns(input.wants_few_patterns);
    let (solution, mut json) = (windowpack::solve(&input.instance, &solving).unwrap(), Vec::new());
    Report::of_input(&input, &solution).write(OutputFormat::Json, &mut json).unwrap();
    (input.instance, serde_json::from_slice(&json).unwrap())
}

fn verdict(instance: &Instance, claim: &Value) -> Option<Result<(), Refutation>> {
    let solution = read_solution(claim.to_string().as_bytes(), "plan.json").ok()?;
    Some(windowpack::check_strictly(instance, &solution).map(drop))
}

/// The pointer to each value within `value`, and to itself.
fn pointers(value: &Value, at: String) -> Vec<String> {
    let within: Vec<(String, &Value)> = match value {
        Value::Array(values) => {
            values.iter().enumerate().map(|(index, it)| (index.to_string(), it)).collect()
        }
        Value::Object(values) => values.iter().map(|(key, it)| (key.clone(), it)).collect(),
        _ => Vec::new(),
    };
    let within = Vec::from_iter(
        within.into_iter().flat_map(|(key, it)| pointers(it, format!("{at}/{key}"))),
    );
    [vec![at], within].concat()
}

fn other_values(leaf: &Value) -> Vec<Value> {
    let words = "optimal feasible infeasible unknown search certificate proved cost largest-load ash elm 1/3";
    let mut others = match (leaf, leaf.as_i64(), leaf.as_f64()) {
        (Value::Array(_) | Value::Object(_), ..) => return Vec::new(),
        (_, Some(whole), _) => {
            [0, 1, whole - 1, whole + 1, whole.saturating_mul(2)].map(Value::from).into()
        }
        (.., Some(number)) => [0.0, number / 2.0, number + 0.001].map(Value::from).into(),
        (Value::Bool(truth), ..) => vec![json!(!truth)],
        _ => words.split(' ').map(Value::from).collect(),
    };
    others.retain(|it| it != leaf && (it.as_f64().is_none() || it.as_f64() != leaf.as_f64()));
    [others, vec![json!(u64::MAX)]].concat()
}

/// `honest` with one entry that stands for nothing, in each place where one can be.
fn padded(honest: &Value) -> Vec<Value> {
    let mut all = vec![honest.clone()];
    for at in
        pointers(honest, String::new()).into_iter().filter(|it| !it.starts_with("/certificate"))
    {
        let entry = |item: usize| match at.rsplit('/').next() {
            Some("items" | "rejected" | "skipped" | "unplaced") => {
                Some(json!({"item": item, "count": 0}))
            }
            Some("patterns") => Some(json!({"repeat": 0, "items": [{"item": item, "count": 1}]})),
            _ => None,
        };
        for entry in (0..2).filter_map(entry) {
            let mut claim = honest.clone();
            claim.pointer_mut(&at).unwrap().as_array_mut().unwrap().insert(0, entry);
            all.push(claim);
        }
    }
    all
}

/// Whether a solution that is otherwise true stays so with another value `at` one place.
fn stays_true(honest: &Value, claim: &Value, at: &str, remarks: &[&str]) -> bool {
    let path =
        Vec::from_iter(at.split('/').skip(1).filter(|key| key.parse::<usize>().is_err())).join(".");
    let is_lower = || claim.pointer(at).unwrap().as_f64() < honest.pointer(at).unwrap().as_f64();
    let mut owners = at.match_indices('/').map(|(end, _)| claim.pointer(&at[..end]).unwrap());
    let is_of_nothing = owners.any(|it| {
        it.get("item").is_some() && it["count"] == 0 && !at.ends_with("count")
            || it["repeat"] == 0 && !at.ends_with("repeat")
    });
    remarks.iter().any(|it| path == *it || path.starts_with(&format!("{it}.")))
        || is_of_nothing
        // Other prices may prove as much, and a search is a weaker reason than a certificate.
        || path == "proof"
        || path.starts_with("certificate") && (!path.ends_with("bound") || is_lower() || claim["status"] == "infeasible")
        || path.ends_with("lower_bound") && (is_lower() || claim["status"] == "infeasible")
        || path == "status" && claim["status"] == "unknown" && honest["status"] == "infeasible"
}

#[test]
fn each_change_is_refused_or_leaves_all_claims_true() {
    let page = include_str!("../../../../docs/certificate.md");
    let list = page.split_once("*remarks*").unwrap().1.split_once("\n\n").unwrap().0;
    let remarks = Vec::from_iter(list.split('`').skip(1).step_by(2));
    let (mut failures, mut refused) = (Vec::new(), 0);
    for (number, (items, settings)) in PROBLEMS.into_iter().enumerate() {
        let (instance, honest) =
            solved(items, settings, if number == 6 { Method::Scheme } else { Method::Auto });
        assert_eq!(verdict(&instance, &honest), Some(Ok(())), "{honest}");
        for base in padded(&honest) {
            for at in pointers(&base, String::new()) {
                for value in other_values(base.pointer(&at).unwrap()) {
                    let mut claim = base.clone();
                    *claim.pointer_mut(&at).unwrap() = value.clone();
                    match verdict(&instance, &claim) {
                        Some(Ok(())) if stays_true(&base, &claim, &at, &remarks) => {}
                        Some(Ok(())) => failures.push(format!("{settings}: {at} = {value}")),
                        _ => refused += 1,
                    }
                }
            }
        }
    }
    failures.sort();
    failures.dedup();
    assert!(
        failures.is_empty() && refused > 10_000 && remarks.len() < 10,
        "{refused} {failures:#?}"
    );
}

#[test]
fn an_item_without_copies_makes_no_two_patterns_one() {
    let (instance, mut claim) = solved(PROBLEMS[0].0, PROBLEMS[0].1, Method::Auto);
    claim["patterns"][1]["items"].as_array_mut().unwrap().insert(0, json!({"item": 0, "count": 0}));
    claim["pattern_count"] = json!({"count": 1, "lower_bound": 1});
    assert_eq!(
        verdict(&instance, &claim),
        Some(Err(Refutation::WrongPatternCount { claimed: 1, actual: 2 }))
    );
}
