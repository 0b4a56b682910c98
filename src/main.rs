fn main() -> std::process::ExitCode {
    tenku::main()
}
