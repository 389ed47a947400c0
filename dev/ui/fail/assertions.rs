use lion::assert_lion;

assert_lion!(["array/make", 1, ["number/add", 1, 1]], [1, 3]);
assert_lion!(file("rules/area.json", 2, 3), 7);
assert_lion!(file("rules/area.json", 2, "3"), 6);
assert_lion!(["array/head", []], null);
assert_lion!(["number/ad", 1, 1], 2);
assert_lion!(["number/add", #one, 1], 2);
assert_lion!(["number/add", 1, 1]);

fn main() {}
