//! Car insurance quotes from a rule set of four files: `cargo run --example underwriting`.
//!
//! `quote.json` imports the checks and the tariff, which share dates and a macro from `common.json`.

use lion::{Data, Error};

#[derive(Data)]
#[lion(rename_all = "camelCase")]
struct Application<'a> {
    born: &'a str,
    postcode: &'a str,
    car_value: f64,
    /// The dates of earlier claims.
    claims: &'a [&'a str],
}

#[derive(Data, Debug, PartialEq)]
struct Quote {
    decision: Decision,
    premium: Option<f64>,
    #[lion(default)]
    reasons: Vec<String>,
}

#[derive(Data, Debug, PartialEq)]
#[lion(rename_all = "lowercase")]
enum Decision {
    Accepted,
    Declined,
}

/// What the rules ask of their host with `define-native`.
fn area_risk(postcode: &str) -> f64 {
    if postcode.to_uppercase().starts_with("SW") {
        1.4
    } else {
        1.0
    }
}

lion::rules! {
    /// Decides on an application. Lion has no clock, so the date is passed in.
    #[strict]
    #[natives("area-risk" = area_risk)]
    fn quote(application: &Application<'_>, today: &str) -> Result<Quote, Error> = "examples/underwriting/rules/quote.json";
}

const TODAY: &str = "2026-03-01";

const APPLICATIONS: [Application<'_>; 3] = [
    Application {
        born: "1980-05-17",
        postcode: "LS1 4AP",
        car_value: 18_000.0,
        claims: &["2019-01-10"],
    },
    Application {
        born: "2003-11-02",
        postcode: "sw9 8hj",
        car_value: 9_500.0,
        claims: &["2025-06-30"],
    },
    Application {
        born: "2009-08-21",
        postcode: "12345",
        car_value: 4_000.0,
        claims: &[],
    },
];

fn main() -> Result<(), Error> {
    for application in &APPLICATIONS {
        let Quote {
            decision,
            premium,
            reasons,
        } = quote(application, TODAY)?;
        let detail = premium.map_or_else(
            || reasons.join("; "),
            |premium| format!("{premium:.2} a year"),
        );
        println!("{:8} {decision:?}: {detail}", application.postcode);
    }
    Ok(())
}

#[test]
fn the_sample_applications_are_decided() {
    main().unwrap();
    let [plain, young, minor] = APPLICATIONS
        .each_ref()
        .map(|application| quote(application, TODAY).unwrap());
    assert_eq!((plain.premium, young.premium), (Some(540.0), Some(897.75)));
    assert_eq!(minor.decision, Decision::Declined);
    assert_eq!(
        minor.reasons,
        ["the driver is under 18", "the postcode is malformed"]
    );
    let error = quote(
        &Application {
            born: "soon",
            ..APPLICATIONS[0]
        },
        TODAY,
    )
    .unwrap_err();
    assert!(error.message().starts_with(r#"time/read: "soon" is not"#));
}
