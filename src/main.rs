//! Starts the `oatc` command. All of its code is in the library.

fn main() -> std::process::ExitCode {
    oatc::main()
}
