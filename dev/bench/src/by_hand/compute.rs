//! The compute workloads on plain `f64`.

/// The `n`th Fibonacci number, by naive recursion.
pub fn fib(n: f64) -> f64 {
    if n < 2.0 {
        n
    } else {
        fib(n - 1.0) + fib(n - 2.0)
    }
}

/// A loan's balance after `steps` payments.
pub fn loan(steps: f64) -> f64 {
    let (mut balance, mut left) = (5000.0, steps);
    while left > 0.0 {
        balance = if balance > 1000.0 {
            balance * 1.001 - 7.0
        } else {
            balance + 4000.0
        };
        left -= 1.0;
    }
    balance
}

/// Maps, flat-maps and sums, building each array that the Lion program builds.
pub fn closures(numbers: &[f64]) -> f64 {
    let step = compose(scale(3.0), |x| 1.0 + x);
    let mapped: Vec<f64> = numbers.iter().map(|&x| step(x)).collect();
    let spread: Vec<f64> = mapped
        .iter()
        .flat_map(|&x| if x > 1500.0 { vec![x, x / 2.0] } else { vec![] })
        .collect();
    spread.iter().fold(0.0, |sum, x| sum + x)
}

fn compose(f: impl Fn(f64) -> f64, g: impl Fn(f64) -> f64) -> impl Fn(f64) -> f64 {
    move |x| g(f(x))
}

fn scale(k: f64) -> impl Fn(f64) -> f64 {
    move |x| x * k
}
