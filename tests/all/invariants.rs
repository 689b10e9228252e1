//! States what must hold for any input at all. The fuzzer and the property tests both use it.

use oatc::{Edition, Flavor, Options, Source};

/// Nothing panics, a rejection has an error to show, and what is accepted makes valid IR: a debug
/// build verifies all that it writes.
pub fn hold_for(bytes: &[u8]) {
    let source = Source::new("fuzz.oat", bytes);
    for edition in [Edition::V2, Edition::V1] {
        let analysis = oatc::check(&source, edition);
        assert!(analysis.diagnostics().len() <= 102);
        for diagnostic in analysis.diagnostics() {
            let text = diagnostic.render(&source);
            assert!(
                text.contains("fuzz.oat:") && text.len() < 8_000 && !text.contains('\x1b'),
                "{text}"
            );
            assert!(!diagnostic.to_json(&source).contains('\n'));
        }
        let Some(checked) = analysis.checked() else { continue };
        for (flavor, optimize) in
            [(Flavor::Native, false), (Flavor::Native, true), (Flavor::Lite, false)]
        {
            let mut options = Options::default();
            options.flavor = flavor;
            options.optimize = optimize;
            checked.write_llvm(&options, &mut std::io::sink()).expect("the IR is valid");
        }
    }
}
