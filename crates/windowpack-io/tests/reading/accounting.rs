//! No price, count or unit is invented, and no column or row that could change the plan is passed over in silence.

use windowpack_io::{Code, Input, Level, ReadOptions, read_instance, read_stock};

use crate::support::{assert_says, rows, set};

/// `settings` are as for [`set`]. An empty `stock` is none.
fn input(items: &str, stock: &str, settings: &str) -> Input {
    attempt(items, stock, set(settings)).unwrap()
}

fn attempt(items: &str, stock: &str, mut options: ReadOptions) -> Result<Input, String> {
    let table =
        (!stock.is_empty()).then(|| read_stock(stock.as_bytes(), "stock", &options).unwrap());
    options.bins = table.as_ref().map(|table| table.bins.clone());
    let mut input =
        read_instance(items.as_bytes(), "in", &options).map_err(|error| error.to_string())?;
    input.reading.add_doubts(table.into_iter().flat_map(|table| table.reading.doubts));
    Ok(input)
}

fn doubts(input: &Input) -> Vec<Code> {
    input
        .reading
        .diagnostics
        .iter()
        .filter(|it| it.level == Level::Doubt)
        .map(|it| it.code)
        .collect()
}

/// Each kind as `COUNTxCAPACITY@COST GROUP`.
fn kinds(input: &Input) -> String {
    let kinds = input.instance.bins().iter().map(|bin| {
        let count = bin.count().map(|count| format!("{count}x")).unwrap_or_default();
        format!("{count}{}@{} {}", bin.capacity(), bin.cost(), bin.group().unwrap_or(""))
            .trim()
            .to_owned()
    });
    kinds.collect::<Vec<_>>().join("; ")
}

#[test]
fn a_column_of_both_tables_must_match() {
    let parts = "Profile,Finish,Length\nL40,raw,900\nL40,zinc,800\nU60,raw,700\n";
    let cases = [
        (
            "Finish,Profile,Length,Price\nzinc,L40,6000,9\nraw,L40,6000,7\nraw,U60,5000,8\n",
            "6000@9 L40 / zinc; 6000@7 L40 / raw; 5000@8 U60 / raw",
        ),
        (
            "Finish,Length,Price\nraw,6000,7\nzinc,6000,9\n",
            "6000@7 L40 / raw; 6000@9 L40 / zinc; 6000@7 U60 / raw",
        ),
        ("Profile,Length,Price\nL40,6000,7\nU60,5000,8\n", "6000@7 L40; 5000@8 U60"),
    ];
    for (stock, expected) in cases {
        assert_eq!(kinds(&input(parts, stock, "")), expected);
    }
    let only_raw = "Profile,Finish,Length,Price\nL40,raw,6000,7\nU60,raw,5000,8\n";
    assert_eq!(doubts(&input(parts, only_raw, "")), [Code::SharedColumn]);
    assert_eq!(doubts(&input(parts, only_raw, "group-column=Profile")), [Code::SharedColumn]);
    assert_eq!(
        kinds(&input(parts, only_raw, "group-column=Profile,Finish")),
        "6000@7 L40 / raw; 5000@8 U60 / raw"
    );
    let in_other_words = "Coating,Length,Price\nraw,6000,7\nzinc,5000,9\n";
    let parts_alone = "Part,Finish,Length\na,raw,900\nb,zinc,800\n";
    assert_eq!(doubts(&input(parts_alone, in_other_words, "")), [Code::SharedColumn]);
    assert_eq!(
        kinds(&input(parts_alone, in_other_words, "group-column=Finish")),
        "6000@7 raw; 5000@9 zinc"
    );
    let finer =
        attempt(parts_alone, "Material,Finish,Length\nsteel,raw,6000\nbrass,zinc,5000\n", set(""));
    assert_says(&finer.unwrap_err(), "do not say which they need");
    let left_over =
        "capacity,cost,count,name,group\n6000,7,3,zinc,L40 / zinc\n950,0,1,raw,T30 / raw\n";
    let next_job = input(parts, left_over, "");
    assert_eq!(
        (kinds(&next_job).as_str(), doubts(&next_job)),
        ("3x6000@7 L40 / zinc; 1x950@0 T30 / raw", vec![])
    );
    assert_eq!(
        kinds(&input("Gauge,Length\n2.0,900\n3.0,800\n", "Gauge,Length\n2,950\n3,990\n", "")),
        "950@950 2.0; 990@990 3.0"
    );
    let limited = attempt(parts, "Finish,Length,Qty\nraw,6000,2\nzinc,6000,1\n", set(""));
    assert_says(&limited.unwrap_err(), "suit both");
}

#[test]
fn clean_tables_raise_no_doubt() {
    let parts = "id,Part,Length (mm),Qty,Notes,Date\n1,rail,900,2,sand it,2026-01-04\n2,post,700,4,,2026-01-05\n";
    let stock =
        "id,Length (mm),Price,Notes,Date\n1,6000,9,mill A,2025-11-02\n2,4000,7,,2025-12-01\n";
    assert_eq!(doubts(&input(parts, stock, "")), []);
}

#[test]
fn no_count_or_price_is_invented_without_a_doubt() {
    let cases: &[(&str, &str, &str, &[Code])] = &[
        ("length,price,on hand\n900,12,two\n", "", "900@12", &[Code::OtherCounts]),
        ("length\n900\n900\n", "", "900@900; 900@900", &[Code::Uncounted]),
        ("Kennzeichen,Nutzlast\nB-XY 1,900\nB-XY 2,700\n", "", "1x900@900; 1x700@700", &[]),
        ("vehicle_id,capacity\nV1,900\n", "uncounted=unlimited", "900@900", &[]),
        ("length,price\n900,12\n600,\n", "", "900@12; 600@8", &[Code::Unpriced]),
        ("length,price\n900,12\n600,\n", "unpriced=free", "900@12; 1x600@0", &[Code::Uncounted]),
        ("length,Betrag\n900,12.5\n600,9\n", "", "900@900; 600@600", &[Code::Unpriced]),
        (
            "No,Type,Payload (kg),Price\n1,van,900,5\n2,lorry,7000,9\n",
            "",
            "900@5; 7000@9",
            &[Code::Uncounted],
        ),
        ("length,price\n900,12\n600,0\n", "", "900@12; 1x600@0", &[Code::Uncounted]),
        ("length,price,qty\n900,12,\n600,0,unlimited\n", "", "900@12; 600@0", &[]),
        ("length,price,on hand\n900,12,\n600,0,x3\n", "", "900@12; 3x600@0", &[]),
        ("length,price\n900,12\n600,Sold out\n", "", "900@12", &[]),
    ];
    for &(stock, settings, expected, codes) in cases {
        let input = input("size\n500\n", stock, settings);
        assert_eq!((kinds(&input).as_str(), &doubts(&input)[..]), (expected, codes), "{stock}");
    }
}

#[test]
fn rows_that_are_no_items_are_passed_over() {
    let cases: &[(&str, &str, &str, &[Code])] = &[
        (
            "a,300,2\nb,200,1\nc,150,4\nWhole job,1400,7\n",
            "",
            "a 300 x2; b 200; c 150 x4; Whole job 0 x0",
            &[],
        ),
        ("a,300,2\nb,200,1\nJob sum,800,1\n", "", "a 300 x2; b 200; Job sum 0 x0", &[]),
        ("a,300,2\nb,200,1\n,800,\n", "", "a 300 x2; b 200", &[]),
        (
            "a,300,1\nsummer rail,300,1\nget_total,600,1\nc,1,1\n",
            "",
            "a 300; summer rail 300; get_total 600; c 1",
            &[],
        ),
        (
            "a,300,1\nb,200,1\nOak total,500,2\nc,90,1\nAsh total,90,1\n",
            "",
            "a 300; b 200; Oak total 0 x0; c 90; Ash total 0 x0",
            &[],
        ),
        ("a,300,2\nb,200,1\nAll,,3\n", "", "a 300 x2; b 200", &[]),
        ("a,300,2\nb,200,2\nc,500,4\n", "", "a 300 x2; b 200 x2; c 500 x4", &[Code::MayBeTotalRow]),
        ("a,300,2\nb,200,1\nc,90,1\n", "skip-lines=3", "a 300 x2; c 90", &[]),
        ("a,300,2\nSeite 1 von 2,,\nPart,Length,Qty\nb,200,1\n", "", "a 300 x2; b 200", &[]),
        ("Oak,,\na,300,2\nAsh:,,\nb,200,1\n", "", "a 300 x2; b 200", &[Code::MayBeHeadings]),
        (
            "Oak,,\na,300,2\nAsh:,,\nb,200,1\n",
            "headings=groups",
            "a 300 x2 [Oak]; b 200 [Ash]",
            &[],
        ),
        ("a,300,2\nb,200,1\nshelf,,\n", "", "a 300 x2; b 200", &[Code::MayBeHeadings]),
        ("a,300,2\nb,200,1\nEND OF LIST,,\n", "", "a 300 x2; b 200", &[]),
    ];
    for &(body, settings, expected, codes) in cases {
        let input =
            input(&format!("Part,Length,Qty\n{body}"), "", &format!("capacity=1000 {settings}"));
        assert_eq!((rows(&input).as_str(), &doubts(&input)[..]), (expected, codes), "{body}");
    }
    let by_material = "Part,Material,Length\na,oak,300\nb,ash,200\nOrder total,,500\n";
    assert_eq!(input(by_material, "", "capacity=1000").instance.groups().names(), ["oak", "ash"]);
    for forgotten in ["Part,Length,Qty\na,300,2\nb,200,1\nc,450,\n", "Part,Length\na,300\nb,\n"] {
        assert_says(&attempt(forgotten, "", set("capacity=1000")).unwrap_err(), "is empty");
    }
}

/// Gives the `answer` to the likeliest doubt until there is none, and returns the columns that were asked about.
fn asked(items: &str, settings: &str, answer: bool) -> (Vec<usize>, Input) {
    let (mut options, mut columns) = (set(settings), Vec::new());
    loop {
        let input = attempt(items, "", options.clone()).unwrap();
        let Some(doubt) = input.reading.diagnostics.iter().find(|it| it.level == Level::Doubt)
        else {
            return (columns, input);
        };
        let (fix, _) = doubt.fixes().find(|&(_, own)| own == Some(answer)).unwrap();
        for pair in fix.arguments().unwrap().chunks(2) {
            options.set(&pair[0][2..], &pair[1]).unwrap();
        }
        assert!(!columns.contains(&doubt.at.column.unwrap()), "{doubt}");
        columns.extend(doubt.at.column);
    }
}

#[test]
fn an_answer_settles_its_own_doubt_and_no_other() {
    let parts = "Length (mm),Qty,Thickness,Colour\n900,1,18,red\n800,1,22,red\n700,1,18,blue\n600,1,18,blue\n";
    for answer in [true, false] {
        assert_eq!(asked(parts, "capacity=6m", answer).0, [3, 4]);
    }
    assert_eq!(
        asked("Length (mm),Left,Right\n900,2,3\n800,4,9\n700,3,2\n", "capacity=6m", false).0,
        [2, 3]
    );
    let freight = "Qty,Total weight,Total volume\n4,200,8\n";
    let (columns, input) = asked(freight, "capacity=weight=900,volume=9", true);
    assert_eq!((columns, input.instance.items()[0].sizes()), (vec![2], &[50.into(), 2.into()][..]));
    assert_eq!(asked("Shipment,Pieces,Weight (kg)\nS1,4,200\n", "capacity=900", false).0, [3]);
}

#[test]
fn cells_that_name_other_rows_are_pairs() {
    let goods =
        "name,size,with\nbleach,1,\"acid, Ammonia\"\nacid,1,\nammonia,1,-\nsalt,1,acid\nsand,1,\n";
    assert_eq!(
        input(goods, "", "capacity=9 apart-column=with").instance.conflicts(),
        [(0, 1), (0, 2), (1, 3)]
    );
    let joined = input(goods, "", "capacity=9 together-column=with").instance;
    assert!((0..4).all(|row| joined.together(row).is_some() && joined.together(row) == joined.together(0)));
    assert_eq!(joined.together(4), None);
    let numbered = input("id,size,set\n1,1,2\n2,1,3\n3,1,2\n", "", "capacity=9 apart-column=set");
    assert_eq!((numbered.instance.apart(2), doubts(&numbered)), (Some("2"), vec![]));
}

#[test]
fn labels_that_look_the_same_are_the_same() {
    let parts = "size,material\n1,\u{e9}rable dur\n1,e\u{301}rable\u{a0}dur\n1,\u{c9}rable dur\n";
    let merged = input(parts, "", "capacity=9 group-column=material");
    assert_eq!(merged.instance.groups().names().len(), 1);
    assert_says(&input(parts, "", "capacity=9").notes[0], "--exact-labels");
    assert_eq!(input(parts, "", "capacity=9 exact-labels=true").instance.groups().names().len(), 3);
}

#[test]
fn listed_names_keep_rules_and_counts() {
    let listing = |settings: &str| {
        let mut options = set(settings);
        options.names = Some(vec!["a".into(), "b".into()]);
        options
    };
    let unordered = attempt("name,size,qty\na,4,0\nb,5,1\n", "", listing("capacity=9"));
    assert_eq!(rows(&unordered.unwrap()), "a 4 x0; b 5");
    let merged = attempt(
        "name,size,db\na::x,4,one\na::y,5,one\n",
        "",
        listing("capacity=9 apart-column=db"),
    );
    assert_says(&merged.unwrap_err(), "keep them apart");
    assert_eq!(windowpack_io::read_names(b" a\nb\0c \0\n", "names").unwrap(), [" a\nb", "c "]);
}

#[test]
fn units_are_known_or_asked_about() {
    let cases: &[(&str, &str, &str, &[Code])] = &[
        ("weight_cwt\n2\n", "capacity=30kg", "2", &[Code::UnsureUnit]),
        ("Length\n2.4\n", "capacity=6 kerf=3", "2.4", &[Code::LargeSetting]),
        ("Weight (tons)\n2\n", "capacity=3000kg", "2", &[Code::UnsureUnit]),
        ("Weight (short tons)\n2\n", "capacity=3000kg", "2", &[]),
        ("Weight (stone)\n2\n", "capacity=30kg", "2", &[Code::UnsureUnit]),
        ("Weight (gross)\n2\n", "capacity=30kg", "2", &[]),
        ("Time (h:mm)\n1:30\n", "capacity=8h", "1.5", &[]),
        ("Time\n1:30\n2:15\n", "capacity=8h", "90; 135", &[Code::MayBeHours]),
        ("Length (ft)\n2\n", "capacity=16ft kerf=0.125", "2", &[Code::LargeSetting]),
    ];
    for &(items, settings, expected, codes) in cases {
        let input = input(items, "", settings);
        assert_eq!((rows(&input).as_str(), &doubts(&input)[..]), (expected, codes), "{items}");
    }
}
