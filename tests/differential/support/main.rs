
/// Prints a line for each case.
fn main() {
    std::panic::set_hook(Box::new(|_| ()));
    for case in CASES {
        match std::panic::catch_unwind(case) {
            Ok(how) => println!("ok {}", how.replace('\n', " ")),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                println!("{:?}", text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic"));
            }
        }
    }
}

/// `None` for a panic.
fn caught<T>(run: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).ok()
}
