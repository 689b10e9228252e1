//! Generates the parsers from `grammar/`, and records the target for the `opt` and `llc` route.

#[expect(clippy::disallowed_methods, reason = "Cargo says where to write")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-changed=grammar");
    println!("cargo:rustc-env=OATC_HOST_TRIPLE={}", std::env::var("TARGET")?);
    lalrpop::Configuration::new().set_in_dir("grammar").process()
}
