//! The plot of rows proved over time, as SVG.

const LEFT: f64 = 60.0;
const RIGHT: f64 = 620.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 300.0;
const FIRST_SECOND: f64 = 0.001;
const COLOURS: [&str; 3] = ["#1565c0", "#d9650a", "#2e7d32"];

/// One step curve for each solver's times to a proof, on a logarithmic time axis.
pub fn proved_over_time(curves: Vec<(&str, Vec<f64>)>, rows: usize, limit: f64) -> String {
    let x = |seconds: f64| {
        LEFT + (RIGHT - LEFT)
            * ((seconds / FIRST_SECOND).ln() / (limit / FIRST_SECOND).ln()).clamp(0.0, 1.0)
    };
    let y = |proved: usize| BOTTOM - (BOTTOM - TOP) * proved as f64 / rows as f64;
    let label = |x: f64, y: f64, anchor: &str, colour: &str, text: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}' fill='{colour}'>{text}</text>")
    };
    let mut parts = vec![
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 640 350' font-family='sans-serif' font-size='13'>".to_owned(),
        "<rect width='640' height='350' fill='white'/>".to_owned(),
        label((LEFT + RIGHT) / 2.0, BOTTOM + 40.0, "middle", "black", "seconds"),
        format!("<g transform='rotate(-90)'>{}</g>", label(-(TOP + BOTTOM) / 2.0, 18.0, "middle", "black", "rows proved optimal")),
    ];
    for seconds in (-3..).map(|power| 10f64.powi(power)).take_while(|&it| it <= limit) {
        parts.push(format!("<path d='M{:.0} {TOP}V{BOTTOM}' stroke='#ddd'/>", x(seconds)));
        parts.push(label(x(seconds), BOTTOM + 18.0, "middle", "black", &seconds.to_string()));
    }
    for proved in (0..=4).map(|quarter| quarter * rows / 4) {
        parts.push(format!("<path d='M{LEFT} {:.0}H{RIGHT}' stroke='#ddd'/>", y(proved)));
        parts.push(label(LEFT - 8.0, y(proved) + 4.0, "end", "black", &proved.to_string()));
    }
    for (index, ((name, mut times), colour)) in curves.into_iter().zip(COLOURS).enumerate() {
        times.sort_by(f64::total_cmp);
        let steps: String = times
            .iter()
            .enumerate()
            .map(|(before, &time)| format!("H{:.1}V{:.1}", x(time), y(before + 1)))
            .collect();
        parts.push(format!("<path d='M{LEFT} {BOTTOM}{steps}H{RIGHT}' fill='none' stroke='{colour}' stroke-width='2'/>"));
        parts.push(label(
            RIGHT - 10.0,
            BOTTOM - 56.0 + 20.0 * index as f64,
            "end",
            colour,
            &format!("{name}: {} of {rows}", times.len()),
        ));
    }
    parts.join("\n") + "\n</svg>\n"
}
