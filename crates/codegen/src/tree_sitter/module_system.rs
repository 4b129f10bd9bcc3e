//! How `grammar.js` exports its grammar. No spelling loads under both of JavaScript's module systems.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleSystem {
    CommonJs,
    EcmaScript,
}

impl ModuleSystem {
    /// That of an existing `grammar.js`.
    pub fn of(text: &str) -> Option<ModuleSystem> {
        let is_used =
            |system: &Self| text.lines().any(|line| line.starts_with(system.export_prefix()));
        [ModuleSystem::CommonJs, ModuleSystem::EcmaScript].into_iter().find(is_used)
    }

    pub(super) fn export_prefix(self) -> &'static str {
        match self {
            ModuleSystem::CommonJs => "module.exports =",
            ModuleSystem::EcmaScript => "export default",
        }
    }
}
