//! Deciding on a loan.

use crate::model::{Decision, Employment, Instalment, Loan, Person, Risk, Statistics};

pub fn decline_reasons(loan: &Loan) -> Vec<String> {
    let person = &loan.applicant;
    let mut reasons = Vec::new();
    if person.age < 21 {
        reasons.push("too young".to_owned());
    }
    if person.score < 580 {
        reasons.push("low credit score".to_owned());
    }
    if person.defaults > 1 {
        reasons.push("earlier defaults".to_owned());
    }
    if person.employment == Employment::Unemployed {
        reasons.push("no employment".to_owned());
    }
    if loan.amount > person.income {
        reasons.push("amount above yearly income".to_owned());
    }
    reasons
}

pub fn income_tax(loan: &Loan) -> f64 {
    const BANDS: [(f64, f64, f64); 4] = [
        (0.0, 12_570.0, 0.0),
        (12_570.0, 50_270.0, 0.2),
        (50_270.0, 125_140.0, 0.4),
        (125_140.0, 1e12, 0.45),
    ];
    let income = loan.applicant.income;
    BANDS
        .iter()
        .map(|&(from, to, rate)| (income.min(to) - from).max(0.0) * rate)
        .sum()
}

fn burden(person: &Person) -> f64 {
    person.debts.iter().sum::<f64>() / person.income
}

fn is_sound(person: &Person) -> bool {
    person.score >= 650 && burden(person) < 0.4
}

pub fn credit_decision(loan: &Loan) -> Decision {
    if burden(&loan.applicant) > 0.9 {
        Decision::Decline
    } else if is_sound(&loan.applicant) {
        Decision::Approve
    } else if loan.guarantor.as_ref().is_some_and(is_sound) {
        Decision::Refer
    } else {
        Decision::Decline
    }
}

fn limit_for(person: &Person) -> f64 {
    let free = person.income - person.debts.iter().sum::<f64>();
    let job_factor = match person.employment {
        Employment::Salaried => 1.0,
        Employment::Freelance => 0.7,
        Employment::Retired => 0.6,
        Employment::Unemployed => 0.2,
    };
    let score_factor = match person.score {
        780.. => 1.5,
        680.. => 1.2,
        580.. => 0.8,
        _ => 0.3,
    };
    let age_factor = if (25..=67).contains(&person.age) {
        1.0
    } else {
        0.75
    };
    let penalty = f64::from(person.defaults) * 2500.0;
    (free * job_factor * score_factor * age_factor - penalty).max(0.0)
}

pub fn household_limit(loan: &Loan) -> i64 {
    let backing = loan
        .guarantor
        .as_ref()
        .map_or(0.0, |person| limit_for(person) / 2.0);
    (limit_for(&loan.applicant) + backing).floor() as i64
}

pub fn repayment_plan(loan: &Loan) -> Vec<Instalment> {
    let share = loan.amount / f64::from(loan.months);
    let instalment = |paid| Instalment {
        month: paid + 1,
        principal: share,
        interest: share * f64::from(loan.months - paid) * 0.005,
    };
    (0..loan.months).map(instalment).collect()
}

pub fn monthly_payment(loan: &Loan) -> f64 {
    let yearly: f64 = if loan.applicant.score > 700 {
        0.049
    } else {
        0.089
    };
    let rate = yearly / 12.0;
    let growth = (1.0 + rate).powf(f64::from(loan.months));
    let payment = loan.amount * rate * growth / (growth - 1.0);
    (payment * 100.0).round() / 100.0
}

pub fn balance_statistics(loan: &Loan) -> Statistics {
    let balances = &loan.balances;
    let months = balances.len();
    Statistics {
        months,
        mean: (months > 0).then(|| balances.iter().sum::<f64>() / months as f64),
        lowest: balances.iter().copied().reduce(f64::min),
        highest: balances.iter().copied().reduce(f64::max),
    }
}

pub fn missing_documents(loan: &Loan) -> Vec<String> {
    let proof_of_income: &[&str] = match loan.applicant.employment {
        Employment::Freelance => &["tax return", "accounts"],
        _ => &["payslip"],
    };
    ["passport", "bank statement"]
        .iter()
        .chain(proof_of_income)
        .filter(|&needed| !loan.documents.iter().any(|given| given == needed))
        .map(|&needed| needed.to_owned())
        .collect()
}

pub fn largest_drop(loan: &Loan) -> Option<f64> {
    loan.balances
        .windows(2)
        .map(|pair| pair[0] - pair[1])
        .reduce(f64::max)
}

pub fn months_in_credit(loan: &Loan) -> usize {
    loan.balances
        .iter()
        .take_while(|&&balance| balance > 0.0)
        .count()
}

pub fn risk_class(loan: &Loan) -> Risk {
    let person = &loan.applicant;
    if person.defaults > 1 {
        Risk::High
    } else if person.score > 720 && person.employment == Employment::Salaried {
        Risk::Low
    } else if person.score > 600 && person.income > 40_000.0 {
        Risk::Medium
    } else {
        Risk::High
    }
}

pub fn overdrawn_months(loan: &Loan) -> Vec<usize> {
    let months = (1..).zip(&loan.balances);
    months
        .filter(|(_, balance)| **balance < 0.0)
        .map(|(month, _)| month)
        .collect()
}

pub fn recent_average(loan: &Loan) -> Option<f64> {
    let recent: &[f64; 3] = loan.balances.last_chunk()?;
    Some(recent.iter().sum::<f64>() / 3.0)
}

pub fn months_to_repay(loan: &Loan) -> u32 {
    let backing = loan.guarantor.as_ref().map_or(0.0, |person| person.income);
    let payment = (loan.applicant.income + backing) / 60.0;
    let mut owed = loan.amount;
    let mut months = 0;
    while owed > 0.0 && months < 120 {
        owed = owed * 1.005 - payment;
        months += 1;
    }
    months
}

pub fn running_balances(loan: &Loan) -> Vec<f64> {
    let add = |total: &mut f64, balance: &f64| {
        *total += balance;
        Some(*total)
    };
    loan.balances.iter().scan(0.0, add).collect()
}

pub fn median_balance(loan: &Loan) -> Option<f64> {
    let mut sorted = loan.balances.clone();
    sorted.sort_by(f64::total_cmp);
    sorted.get(sorted.len() / 2).copied()
}

pub fn debt_burden(loan: &Loan) -> Risk {
    let share_of = |person: &Person| person.debts.iter().sum::<f64>() / (person.income + 1.0);
    let own = share_of(&loan.applicant);
    let backer = loan.guarantor.as_ref();
    match backer.map_or(own, |backer| own.min(share_of(backer))) {
        ..0.1 => Risk::Low,
        ..0.3 => Risk::Medium,
        _ => Risk::High,
    }
}
