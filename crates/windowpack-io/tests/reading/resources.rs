//! Several resources: their columns, their units, and the bins that name them.

use windowpack_core::Quantity;
use windowpack_io::{Input, ReadOptions, StatedBin, read_instance, read_stock};

use crate::support::{assert_says, notes, options, workbook};

fn named(capacity: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.resources = capacity.parse::<StatedBin>().unwrap().resources;
    options
}

fn with_stock(table: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.bins = Some(read_stock(table.as_bytes(), "stock", &options).unwrap().bins);
    options
}

/// The resources, the bins and the items, or the error.
fn read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    let list =
        |values: &[Quantity]| values.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    let describe = |Input { instance, .. }| {
        let names: Vec<_> =
            (0..instance.resource_count()).map(|it| instance.resource_name(it)).collect();
        let bins: Vec<_> = instance.bins().iter().map(|it| list(it.capacities())).collect();
        let items: Vec<_> = instance
            .items()
            .iter()
            .map(|it| format!("{} x{}", list(it.sizes()), it.count()))
            .collect();
        format!("{}: {}: {}", names.join(", "), bins.join(", "), items.join(", "))
    };
    read_instance(bytes.as_ref(), "in", options).map_or_else(|error| error.to_string(), describe)
}

#[test]
fn every_form_of_the_same_items_gives_the_same_instance() {
    for text in [
        "name,cpu,memory,count\na,1,2,3\nb,0,4,1\n",
        "Memory\tQty\tvCPUs\n2\t3\t1\n4\t1\t0\n",
        "A title\n\npod;cpu_request;mem_request;count\na;1;2;3\nb;0;4;1\nTotal;3;10;4\n",
        "| cpu | memory | qty |\n|---|---|---|\n| 1 | 2 | 3 |\n| 0 | 4 | 1 |\n",
        r#"[{"cpu": 1, "memory": 2, "count": 3}, {"memory": 4, "cpu": 0}]"#,
        r#"{"cpu": [1, 0], "memory": [2, 4], "count": [3, 1]}"#,
        r#"{"items": [{"requests": {"cpu": 1, "memory": 2}, "count": 3}, {"requests": {"cpu": 0, "memory": 4}}]}"#,
        r#"{"capacity": [5, 5], "items": [{"size": [1, 2], "count": 3}, {"size": [0, 4]}]}"#,
        "2\n5 5\n2\n1 2 3\n0 4 1\n",
        "CPUs,memory,qty\n1 vCPU,2,3\n0 cores,4,1\n",
    ] {
        assert_eq!(
            read(text, &named("cpu=8,memory=32")),
            "cpu, memory: 8 32: 1 2 x3, 0 4 x1",
            "{text}"
        );
    }
    let sheet = workbook(&[&[&["memory", "cpu"], &["2", "1"]]]);
    assert_eq!(read(sheet, &named("cpu=8,memory=32")), "cpu, memory: 8 32: 1 2 x1");
    assert_eq!(read("4,1\n3,2\n", &named("a=8,b=32")), "a, b: 8 32: 4 1 x1, 3 2 x1");
    let samples = "{\"input_ids\": [7, 7, 7], \"images\": [\"a\"]}\n".repeat(2);
    assert_eq!(read(samples, &named("tokens=8,images=2")), "tokens, images: 8 2: 3 1 x1, 3 1 x1");
    assert_eq!(read("4,1\n3,2\n", &named("2=8,1=32")), "2, 1: 8 32: 1 4 x1, 2 3 x1");
}

#[test]
fn a_file_may_state_the_capacities() {
    let unnamed = "resource 1, resource 2: 5 6: 1 2 x1";
    for (text, expected) in [
        (r#"{"capacity": [5, 6], "items": [{"size": [1, 2]}]}"#, unnamed),
        (r#"{"capacity": [5, 6], "items": [[1, 2]]}"#, unnamed),
        (r#"{"bins": [{"capacity": [5, 6], "cost": 2}], "items": [{"size": [1, 2]}]}"#, unnamed),
        ("2\n5 6\n1\n1 2 1\n", unnamed),
        ("2\n5 6\n1\n2 1 7\n", "resource 1: 5: 2 x7"),
        (r#"{"capacity": [5], "items": [{"size": 1}]}"#, "resource 1: 5: 1 x1"),
        (
            r#"{"capacity": {"a": 5, "b": 6}, "items": [{"size": {"b": 2, "a": 1}}]}"#,
            "a, b: 5 6: 1 2 x1",
        ),
        (
            r#"{"bins": [{"capacity": {"a": 5, "b": 6}}], "items": [{"b": 2, "a": 1}]}"#,
            "a, b: 5 6: 1 2 x1",
        ),
    ] {
        assert_eq!(read(text, &ReadOptions::default()), expected, "{text}");
    }
}

#[test]
fn each_resource_has_its_own_unit() {
    for (text, capacity, expected) in [
        (
            "cpu,memory\n750m,2Gi\n2,129M\n",
            "cpu=8,memory=4GiB",
            "8 4294967296: 0.75 2147483648 x1, 2 129000000 x1",
        ),
        ("cpu,memory\n2,1e3\n", "cpu=7500m,memory=1k", "7.5 1000: 2 1000 x1"),
        ("cpu,mem\n2,1G\n", "cpu=8,mem=2G", "8 2147483648: 2 1073741824 x1"),
        (
            "cpu_milli,memory_mib\n500,1\n",
            "cpu=8000m,memory=1GiB",
            "8000 1073741824: 500 1048576 x1",
        ),
        ("Weight (kg),Volume (m³)\n900,2\n", "weight=24t,volume=5000l", "24000 5: 900 2 x1"),
        (
            "weight,volume\n1 t,1ft3\n5kg,10 l\n",
            "weight=2t,volume=1m3",
            "2000 1000: 1000 28.316846592 x1, 5 10 x1",
        ),
        ("weight,volume\nlb,cu ft\n10,2\n", "weight=50lb,volume=1yd3", "50 27: 10 2 x1"),
        (
            "weight;volume\n1.200;0,5\n3;1.000\n",
            "weight=2000,volume=2500,5",
            "2000 2500.5: 1200 0.5 x1, 3 1000 x1",
        ),
        ("length,weight\n750mm,2\n2m,3\n", "length=6m,weight=9", "6000 9: 750 2 x1, 2000 3 x1"),
    ] {
        assert_says(&read(text, &named(capacity)), expected);
    }
    assert_eq!(read("Length (L),side\n5,L\n", &options("6m")), "resource 1: 6: 5 x1");
}

#[test]
fn a_stock_table_names_its_resources_by_column() {
    let fleet = with_stock(
        "vehicle,Payload (t),capacity_m3,pallets,wheelbase,price\nvan,1.2,10,3,3.2,180\n",
    );
    assert_eq!(
        read("volume (l),weight_kg\n500,80\n", &fleet),
        "weight, volume: 1200 10000: 80 500 x1"
    );
    let with_pallets = "kg,volume,pallets\n80,2,1\n";
    assert_eq!(read(with_pallets, &fleet), "weight, volume, pallets: 1200 10 3: 80 2 1 x1");
    assert_says(&notes(with_pallets, &fleet), "\"wheelbase\" limits nothing");
    assert_says(&read("weight\n80\n", &fleet), "no column for the resource \"volume\"");

    let machines =
        with_stock("type,vCPUs,Memory (GiB),GPUs,cost per hour\na,2,8,0,0.1\nb,8,16,1,0.9\n");
    assert_says(&read("cpu,memory\n1,1Gi\n", &machines), "cpu, memory: 2 8589934592, 8 ");
    assert_says(&read("cpu,memory,num_gpus\n1,1Gi,1\n", &machines), "cpu, memory, gpu: ");

    let trailers = with_stock("length,weight,price\n13,24,20\n");
    assert_eq!(read("weight,length\n9,2\n", &trailers), "length, weight: 13 24: 2 9 x1");

    // Beside a plain capacity, or alone, other numbers are no resources.
    let bars = with_stock("length,shelf,price\n6000,12,20\n");
    assert_eq!(read("length,qty\n900,2\n", &bars), "resource 1: 6000: 900 x2");
    let vans = with_stock("payload,wheelbase,price\n1200,3.2,180\n");
    assert_eq!(read("size\n900\n", &vans), "resource 1: 1200: 900 x1");
}

#[test]
fn a_price_is_for_a_whole_bin_and_a_count_of_gpus_is_no_count_of_copies() {
    let stock = |table: &str| read_stock(table.as_bytes(), "stock", &ReadOptions::default());
    assert_says(
        &stock("weight,volume,cost_per_kg\n9,3,1\n").unwrap_err().to_string(),
        "for each unit of size",
    );
    let rented = stock("cpu,memory,AcceleratorCount,Rate (USD)\n8,32,2,$1.5\n").unwrap();
    assert_eq!((rented.bins[0].count, rented.bins[0].cost.clone()), (None, "1.5".parse().ok()));
    let listed = stock("cpu,memory,Linux\n2,8,$0.07 per Hour\n4,16,$0.14/hr\n").unwrap();
    assert_eq!(listed.bins[1].cost, "0.14".parse().ok());
    let mixed = stock("cpu,memory,cost\n2,8,0.07/h\n4,16,99 monthly\n");
    assert_says(&mixed.unwrap_err().to_string(), "another period");
    let unpriced = with_stock("cpu,memory,price\n2,8,\n4,16,900\n");
    let input = read_instance(b"cpu,memory\n1,2\n", "in", &unpriced).unwrap();
    assert_says(&input.reading.doubts[0].question, "is taken to cost 450.00,");
    assert_says(&stock("cpu,memory,price\n-,,$\n2,8,1\n").unwrap_err().to_string(), "line 2");
    let pods = "cpu,memory,gpu_count\n1,2,2\n";
    assert_eq!(read(pods, &named("cpu=8,memory=32")), "cpu, memory: 8 32: 1 2 x1");
    let nodes = with_stock("cpu,memory,gpu\n8,32,2\n");
    assert_says(&read("cpu,memory,num_gpu,gpu_milli\n1,2,1,460\n", &nodes), "could each be");
}

#[test]
fn a_resource_that_is_missing_or_a_row_of_another_length_is_an_error() {
    let (pods, own) = (named("cpu=8,memory=32"), ReadOptions::default());
    let mut unlike = ReadOptions::default();
    unlike.bins = Some(["cpu=8,gpu=1", "3xcpu=4@2"].map(|it| it.parse().unwrap()).into());
    for (text, options, expected) in [
        ("cpu,disk\n1,2\n", &pods, "no column for the resource \"memory\""),
        ("cpu_low,cpu_high,memory\n1,2,3\n", &pods, "could each be the resource \"cpu\""),
        (
            "cpu,memory\n1,2\n3\n",
            &pods,
            "line 3, column 2 (\"memory\"): the size \"\" is empty; fill it in, with 0",
        ),
        ("cpu,memory\n1,2kg\n2,3Gi\n", &pods, "line 3, column 2 (\"memory\")"),
        ("cpu,memory\n1,33\n", &pods, "line 2: item 0 fits no bin, for lack of memory"),
        ("[1, 2]", &pods, "each item has one size, but the bins have 2 resources"),
        (r#"[{"r": {"cpu": 1, "memory": 2}}, {"name": "b"}]"#, &pods, "is empty"),
        ("3\n5 5 5\n1\n1 2 3 1\n", &pods, "no capacity for the resource \"resource 1\""),
        (&format!("65\n{0}\n1\n{0}1\n", "9 ".repeat(65)), &own, "the file has 65 dimensions"),
        ("cpu,gpu\n1,0\n", &unlike, "bin 1 has no capacity for the resource \"gpu\""),
        ("2\n5 5\n2\n1 2 1\n1 1\n", &own, "line 5: expected 2 weight(s) and a demand"),
        (
            r#"{"capacity": [5, 6], "items": [{"size": [1, 2]}, {"size": [1, 2, 3]}]}"#,
            &own,
            "2 number(s)",
        ),
        (r#"{"capacity": [5, 6], "items": [{"size": [1, 2]}, {"size": 1}]}"#, &own, "2 number(s)"),
        (r#"{"capacity": [5, 6], "items": [[1, 2], [1]]}"#, &own, "is empty"),
        (r#"{"capacity": [5, 6], "items": [[1, 2, 3]]}"#, &own, "has no column"),
        (
            r#"{"bins": [{"capacity": [5, 6]}, {"capacity": [5]}], "items": []}"#,
            &own,
            "2 number(s)",
        ),
    ] {
        assert_says(&read(text, options), expected);
    }
    for (text, fault) in
        [("cpu=8,cpu=4", "given twice"), ("cpu=8,memory", "NAME=CAPACITY"), ("cpu=x", "\"cpu\"")]
    {
        assert_says(&text.parse::<StatedBin>().unwrap_err(), fault);
    }
    assert_eq!("boxes=3,max=4".parse::<StatedBin>().unwrap().count, None);
}

#[test]
fn a_table_with_a_weight_and_a_volume_says_how_to_state_both() {
    let (table, both) =
        ("weight,volume\n900,2\n300,7\n", "--capacity weight=CAPACITY,volume=CAPACITY");
    assert_says(&read(table, &options("1000")), both);
    assert_says(&notes(table, &options("1000kg")), both);
    assert_says(&notes(table, &named("weight=1000")), both);
    let mut settled = named("weight=1000");
    settled.size_column = Some("weight".into());
    assert_eq!(notes(table, &settled), "");
    assert_eq!(notes(table, &named("weight=1000,volume=9")), "");
}

#[test]
fn sizes_that_are_hardly_what_was_meant_raise_a_doubt() {
    assert_says(
        &notes("cpu,memory\n4,2\n4,8\n", &named("cpu=8,memory=32GiB")),
        "Is it in a larger unit?",
    );
    let totals = "total weight,volume,qty\n90,2,3\n";
    assert_says(&notes(totals, &named("weight=100,volume=9")), "for all pieces of a row together?");
}
