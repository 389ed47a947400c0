//! The list of rules, and the sides of each.

// Which items are used depends on the rules and sides that are compiled.
#![cfg_attr(
    not(all(
        every_rule,
        side = "structs",
        side = "value",
        side = "json",
        side = "interpreter"
    )),
    allow(unused)
)]

use std::collections::{BTreeMap, HashMap};

use lion_bench_timing::{Case, Side, sides};

use crate::by_hand::{accounts, loans, orders, pricing, tickets};
use crate::interpreted;
use crate::model::*;

/// Compiles each rule for each kind of input, in a module of the rule's name.
macro_rules! everyday {
    ($([$file:tt, $module:ident::$name:ident($input:ident) -> $($output:tt)+])+) => {
        $(
            #[cfg(rule = $file)]
            mod $name {
                use super::*;

                #[cfg(side = "structs")]
                lion::rules! {
                    #[strict]
                    fn on_structs(input: &$input) -> Result<$($output)+, lion::Error> = $file;
                }
                #[cfg(side = "value")]
                lion::rules! {
                    fn on_value(input: &lion::Value) -> Result<$($output)+, lion::Error> = $file;
                }
                #[cfg(side = "json")]
                lion::rules! {
                    fn on_json(input: &serde_json::Value) -> Result<$($output)+, lion::Error> = $file;
                }
                #[cfg(side = "interpreter")]
                lion::rules! {
                    #[replaceable(REPLACED)]
                    fn replaced(input: &$input) -> Result<$($output)+, lion::Error> {
                        ["func/raise", "no text is loaded"]
                    }
                }

                pub fn sides(inputs: Inputs<$input>) -> Vec<Side> {
                    vec![
                        Side::function::<_, $($output)+>(sides::BY_HAND, inputs.structs, $module::$name),
                        #[cfg(side = "structs")]
                        Side::rule(sides::STRUCTS, inputs.structs, on_structs),
                        #[cfg(side = "value")]
                        Side::rule(sides::VALUE, inputs.values, on_value),
                        #[cfg(side = "json")]
                        Side::rule(sides::JSON, inputs.json, on_json),
                        #[cfg(side = "interpreter")]
                        interpreted::on_value::<$($output)+>(include_str!(concat!("../", $file)), inputs.values),
                        #[cfg(side = "interpreter")]
                        interpreted::in_place(include_str!(concat!("../", $file)), inputs.structs, REPLACED, replaced),
                    ]
                }
            }
        )+

        /// The wanted rules, each on so many inputs.
        pub fn cases(wanted: &dyn Fn(&str) -> bool, inputs: usize) -> Vec<Case> {
            let mut samples = Samples::new(inputs);
            let mut cases = Vec::new();
            $(
                #[cfg(rule = $file)]
                if wanted(stringify!($name)) {
                    cases.push(Case {
                        name: stringify!($name).into(),
                        sides: $name::sides(samples.inputs()),
                    });
                }
            )+
            cases
        }
    };
}

everyday! {
    ["rules/order_total.json", pricing::order_total(Order) -> f64]
    ["rules/free_shipping.json", pricing::free_shipping(Order) -> bool]
    ["rules/guarded_postage.json", pricing::guarded_postage(Order) -> f64]
    ["rules/invoice_lines.json", pricing::invoice_lines(Order) -> Vec<InvoiceLine>]
    ["rules/sums_by_category.json", pricing::sums_by_category(Order) -> BTreeMap<String, f64>]
    ["rules/checkout.json", pricing::checkout(Order) -> Checkout]
    ["rules/coupon_percent.json", pricing::coupon_percent(Order) -> Option<u8>]
    ["rules/promotions.json", pricing::promotions(Order) -> Vec<Promotion>]
    ["rules/carrier_price.json", pricing::carrier_price(Order) -> f64]
    ["rules/payment_fee.json", pricing::payment_fee(Order) -> f64]
    ["rules/sale_season.json", pricing::sale_season(Order) -> Option<Season>]
    ["rules/vat_invoice.json", pricing::vat_invoice(Bill) -> Totals]
    ["rules/loyalty_points.json", pricing::loyalty_points(Order) -> u32]

    ["rules/two_dearest.json", orders::two_dearest(Order) -> Vec<String>]
    ["rules/unit_count.json", orders::unit_count(Order) -> u32]
    ["rules/distinct_tags.json", orders::distinct_tags(Order) -> Vec<String>]
    ["rules/first_hazard.json", orders::first_hazard(Order) -> Option<String>]
    ["rules/confirmation.json", orders::confirmation(Order) -> String]
    ["rules/packing_slip.json", orders::packing_slip(Order) -> String]
    ["rules/audit_event.json", orders::audit_event(Order) -> serde_json::Value]
    ["rules/order_summary.json", orders::order_summary(Order) -> lion::Value]
    ["rules/split_shipment.json", orders::split_shipment(Order) -> Shipment]
    ["rules/valid_postcode.json", orders::valid_postcode(Order) -> bool]
    ["rules/masked_card.json", orders::masked_card(Order) -> String]
    ["rules/card_checksum.json", orders::card_checksum(Order) -> bool]
    ["rules/assembly_cost.json", orders::assembly_cost(Part) -> f64]
    ["rules/lines_by_category.json", orders::lines_by_category(Order) -> Vec<String>]
    ["rules/packing_order.json", orders::packing_order(Order) -> Vec<String>]
    ["rules/days_left_to_return.json", orders::days_left_to_return(Order) -> i64]
    ["rules/in_rollout.json", orders::in_rollout(Order) -> bool]
    ["rules/cheapest_line.json", orders::cheapest_line(Order) -> String]
    ["rules/fraud_flags.json", orders::fraud_flags(Order) -> Vec<String>]
    ["rules/delivery_days.json", orders::delivery_days(Order) -> u8]
    ["rules/address_label.json", orders::address_label(Order) -> String]
    ["rules/tag_counts.json", orders::tag_counts(Order) -> BTreeMap<String, u32>]
    ["rules/category_weights.json", orders::category_weights(Order) -> Vec<CategoryWeight>]
    ["rules/assembly_depth.json", orders::assembly_depth(Part) -> u32]
    ["rules/bulk_discount.json", orders::bulk_discount(Order) -> f64]
    ["rules/costliest_lines.json", orders::costliest_lines(Order) -> Vec<String>]
    ["rules/heavy_lines.json", orders::heavy_lines(Order) -> Vec<Item>]

    ["rules/decline_reasons.json", loans::decline_reasons(Loan) -> Vec<String>]
    ["rules/income_tax.json", loans::income_tax(Loan) -> f64]
    ["rules/credit_decision.json", loans::credit_decision(Loan) -> Decision]
    ["rules/household_limit.json", loans::household_limit(Loan) -> i64]
    ["rules/repayment_plan.json", loans::repayment_plan(Loan) -> Vec<Instalment>]
    ["rules/monthly_payment.json", loans::monthly_payment(Loan) -> f64]
    ["rules/balance_statistics.json", loans::balance_statistics(Loan) -> Statistics]
    ["rules/missing_documents.json", loans::missing_documents(Loan) -> Vec<String>]
    ["rules/largest_drop.json", loans::largest_drop(Loan) -> Option<f64>]
    ["rules/months_in_credit.json", loans::months_in_credit(Loan) -> usize]
    ["rules/risk_class.json", loans::risk_class(Loan) -> Risk]
    ["rules/overdrawn_months.json", loans::overdrawn_months(Loan) -> Vec<usize>]
    ["rules/recent_average.json", loans::recent_average(Loan) -> Option<f64>]
    ["rules/months_to_repay.json", loans::months_to_repay(Loan) -> u32]
    ["rules/running_balances.json", loans::running_balances(Loan) -> Vec<f64>]
    ["rules/median_balance.json", loans::median_balance(Loan) -> Option<f64>]
    ["rules/debt_burden.json", loans::debt_burden(Loan) -> Risk]

    ["rules/ticket_queue.json", tickets::ticket_queue(Ticket) -> Queue]
    ["rules/sender_domain.json", tickets::sender_domain(Ticket) -> Option<String>]
    ["rules/subject_slug.json", tickets::subject_slug(Ticket) -> String]
    ["rules/agent_initials.json", tickets::agent_initials(Ticket) -> String]
    ["rules/order_references.json", tickets::order_references(Ticket) -> Vec<String>]
    ["rules/next_status.json", tickets::next_status(Ticket) -> Option<String>]
    ["rules/webhook_retries.json", tickets::webhook_retries(Ticket) -> i64]
    ["rules/log_line.json", tickets::log_line(Ticket) -> String]
    ["rules/was_reopened.json", tickets::was_reopened(Ticket) -> bool]
    ["rules/mailbox_name.json", tickets::mailbox_name(Ticket) -> String]
    ["rules/digit_count.json", tickets::digit_count(Ticket) -> usize]

    ["rules/effective_settings.json", accounts::effective_settings(Account) -> HashMap<String, String>]
    ["rules/overage.json", accounts::overage(Account) -> BTreeMap<String, f64>]
    ["rules/unmetered.json", accounts::unmetered(Account) -> Vec<String>]
    ["rules/billed_blocks.json", accounts::billed_blocks(Account) -> u64]
    ["rules/busiest_meter.json", accounts::busiest_meter(Account) -> Option<String>]
    ["rules/quota_warnings.json", accounts::quota_warnings(Account) -> Vec<String>]
}
