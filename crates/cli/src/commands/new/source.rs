//! Where a new crate gets Ellkay from. The crates need not be in any registry.

use std::path::{Path, PathBuf};
use std::{env, fs};

use ellkay_syntax::json_string;

use crate::outcome::Failure;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LIBRARIES: [&str; 7] = [
    "ellkay",
    "ellkay-analysis",
    "ellkay-automata",
    "ellkay-codegen",
    "ellkay-lowering",
    "ellkay-runtime",
    "ellkay-syntax",
];

#[derive(Debug, PartialEq, Eq)]
pub enum Source {
    Git {
        url: String,
        revision: Option<String>,
    },
    Checkout(PathBuf),
    /// A folder in which the output of `cargo package` is unpacked.
    Packages(PathBuf),
    Registry,
}

impl Source {
    pub fn in_folder(folder: &Path) -> Result<Source, Failure> {
        let full = std::path::absolute(folder).map_err(|error| Failure::reading(folder, error))?;
        let has_crate = |path: &str| full.join(path).join("Cargo.toml").is_file();
        if has_crate("runtime") && has_crate("crates/ellkay") {
            Ok(Source::Checkout(full))
        } else if LIBRARIES.iter().all(|name| has_crate(&format!("{name}-{VERSION}"))) {
            Ok(Source::Packages(full))
        } else {
            let folder = folder.display();
            Err(Failure::new(format!(
                "{folder} is not a checkout of Ellkay: it has no crates/ellkay"
            )))
        }
    }

    /// What `cargo install` recorded beside the binary, or else the folder that it was built in.
    pub fn of_this_binary() -> Result<Source, Failure> {
        let record = env::current_exe().ok().and_then(|binary| {
            fs::read_to_string(binary.parent()?.parent()?.join(".crates.toml")).ok()
        });
        let mut built_in = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().skip(1).take(2);
        let source = record.as_deref().and_then(Source::recorded);
        source.or_else(|| built_in.find_map(|folder| Source::in_folder(folder).ok())).ok_or_else(
            || {
                Failure::new(
                    "the source of this binary is gone; name one with `--git URL` or `--path DIR`",
                )
            },
        )
    }

    /// Reads a line such as `"ellkay-cli 0.1.0 (git+URL?branch=main#COMMIT)" = ["ellkay"]`.
    fn recorded(record: &str) -> Option<Source> {
        let (_, rest) = record.split_once(&format!("\"ellkay-cli {VERSION} ("))?;
        match rest.split_once(")\"")?.0.split_once('+')? {
            ("git", place) => {
                let (url, revision) = place.rsplit_once('#')?;
                let url = url.split('?').next()?.to_owned();
                Some(Source::Git { url, revision: Some(revision.to_owned()) })
            }
            ("registry" | "sparse", _) => Some(Source::Registry),
            _ => None,
        }
    }

    /// The TOML value for the crate that a checkout has in the folder `within`.
    pub fn dependency(&self, within: &str) -> String {
        match self {
            Source::Git { url, revision: None } => format!("{{ git = {} }}", json_string(url)),
            Source::Git { url, revision: Some(revision) } => {
                format!("{{ git = {}, rev = {} }}", json_string(url), json_string(revision))
            }
            Source::Checkout(root) => by_path(&root.join(within)),
            Source::Packages(_) | Source::Registry => format!("\"{VERSION}\""),
        }
    }

    /// Packaged crates name each other by version only, so each needs a patch.
    pub fn patches(&self) -> String {
        let Source::Packages(root) = self else { return String::new() };
        let patch =
            |name| format!("{name} = {}\n", by_path(&root.join(format!("{name}-{VERSION}"))));
        format!("\n[patch.crates-io]\n{}", LIBRARIES.map(patch).concat())
    }
}

/// A JSON string is a TOML string too.
fn by_path(path: &Path) -> String {
    format!("{{ path = {} }}", json_string(&path.to_string_lossy()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_cargos_record_of_an_install() {
        let record = |place: &str| {
            let other = "\"other 1.0.0 (git+file:///other#1)\" = [\"other\"]";
            Source::recorded(&format!("[v1]\n{other}\n\"ellkay-cli {VERSION} ({place})\" = []\n"))
        };
        let git = Source::Git { url: "file:///a(b)".into(), revision: Some("c0ffee".into()) };
        assert_eq!(record("git+file:///a(b)?branch=main#c0ffee"), Some(git));
        assert_eq!(record("path+file:///a/crates/cli"), None);
    }
}
