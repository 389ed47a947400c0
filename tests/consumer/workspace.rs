//! A cargo workspace under the target folder, whose members depend on this checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Mutex, MutexGuard, PoisonError};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Workspace {
    pub folder: PathBuf,
    _turn: MutexGuard<'static, ()>,
}

impl Workspace {
    /// The workspace, emptied of all but what has been built, once no other test is using it.
    pub fn take() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join("consumer")
            .join("a workspace");
        if folder.exists() {
            fs::remove_dir_all(&folder).unwrap();
        }
        fs::create_dir_all(&folder).unwrap();
        // The same versions as the checkout's are at hand without a network.
        fs::copy(
            Path::new(CHECKOUT).join("Cargo.lock"),
            folder.join("Cargo.lock"),
        )
        .unwrap();
        Self {
            folder,
            _turn: turn,
        }
    }

    /// Makes `name` the member. `rest` continues its manifest after the dependency on Lion.
    pub fn add_member(&self, name: &str, edition: &str, rest: &str) {
        self.write("Cargo.toml", &format!("[workspace]\nmembers = [{name:?}]\nresolver = \"3\"\n[profile.dev]\ndebug = false\nincremental = false\n"));
        let lion = format!(
            "zoo = {{ package = \"lion-lang\", path = {CHECKOUT:?}, default-features = false }}"
        );
        let package = format!("[package]\nname = {name:?}\nedition = {edition:?}");
        self.write(
            &format!("{name}/Cargo.toml"),
            &format!("{package}\n[dependencies]\n{lion}\n{rest}"),
        );
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// What `member` prints when it is built and run from the folder `from`.
    pub fn run(&self, member: &str, from: &str) -> String {
        let output = self.cargo(&["run"], member, from);
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// What cargo says about `member`, which must not build.
    pub fn errors(&self, member: &str) -> String {
        let output = self.cargo(&["build"], member, ".");
        assert!(!output.status.success(), "`{member}` builds");
        String::from_utf8(output.stderr).unwrap()
    }

    /// Each package that `member` is built from, with its features, if it has these `features`.
    pub fn packages(&self, member: &str, features: &str) -> String {
        let action = [
            "tree",
            "--edges=normal,build",
            "--prefix=none",
            "--format={p} [{f}]",
            &format!("--features={features}"),
        ];
        let output = self.cargo(&action, member, ".");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn cargo(&self, action: &[&str], member: &str, from: &str) -> Output {
        let cargo = |arguments: &[&str]| {
            Command::new(env!("CARGO"))
                .args(action)
                .args(arguments)
                .current_dir(self.folder.join(from))
                .env("CARGO_TARGET_DIR", self.folder.with_file_name("target"))
                .env("CARGO_TERM_COLOR", "never")
                // Clippy lints the members as it builds them, which saves checking the dependencies too.
                .env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver")
                .output()
                .unwrap()
        };
        let offline = cargo(&["--quiet", "--offline", "--package", member]);
        let needs_download = !offline.status.success()
            && String::from_utf8_lossy(&offline.stderr).contains("offline");
        if needs_download {
            cargo(&["--quiet", "--package", member])
        } else {
            offline
        }
    }
}
