//! Definitions, references and symbols.

use std::ops::Range;

use lsp_types::{
    DocumentSymbolParams, GotoDefinitionParams, Location, ReferenceParams, SymbolInformation,
    SymbolKind,
};
use rustc_hash::FxHashSet;

use super::occurrences::{self, Role, name_in};
use super::positions::bytes;
use super::replica::Replica;
use crate::base::Name;
use crate::base::ir::{Callee, PredKey};
use crate::driver::pipeline::Inspection;
use crate::front::resolve::Definition;

/// The most symbols in one answer for a project. An editor asks again as the query grows, so more
/// would not be read.
const MAX_SYMBOLS: usize = 256;

pub fn definition(
    replica: &mut Replica,
    file: Name,
    params: GotoDefinitionParams,
) -> Option<Location> {
    let offset = replica.lines(file).offset(params.text_document_position_params.position);
    let path = replica.module_of(file);
    let module = replica.workspace.inspect(path);
    let Some(occurrence) = occurrences::at(&replica.workspace, path, file, offset) else {
        let parsed = module.parsed();
        let import = parsed.imports.iter().find(|import| {
            parsed.sources[import.span.source.0 as usize].path == file
                && bytes(import.span).contains(&offset)
        });
        return replica.location(import?.path?, 0..0);
    };
    let owner = match occurrence.callee {
        Callee::Defined(id) => replica.workspace.inspect(id.module.path()),
        _ => module,
    };
    let key = occurrence.callee.key();
    let (file, bytes) = name_of(&owner, key, owner.program().definitions.get(&key)?);
    replica.location(file, bytes)
}

/// Where a predicate's first clause, or else its declaration, names it.
fn name_of(module: &Inspection<'_>, key: PredKey, it: &Definition) -> (Name, Range<usize>) {
    let source = &module.parsed().sources[it.span.source.0 as usize];
    let name = name_in(source.text.as_str(), it.span, key.name);
    (source.path, bytes(name.map_or(it.span, |(name, _)| name)))
}

pub fn references(
    replica: &mut Replica,
    file: Name,
    params: ReferenceParams,
) -> Option<Vec<Location>> {
    let offset = replica.lines(file).offset(params.text_document_position.position);
    let module = replica.module_of(file);
    let callee = occurrences::at(&replica.workspace, module, file, offset)?.callee;
    let mut found = Vec::new();
    for module in modules_with(replica, |text| text.contains(callee.key().name.as_str())) {
        let all = occurrences::all(&replica.workspace, module).into_iter();
        found.extend(all.filter(|occurrence| {
            occurrence.callee == callee
                && (params.context.include_declaration || occurrence.role != Role::ClauseHead)
        }));
    }
    found.sort_by_key(|occurrence| (occurrence.file, occurrence.name.start));
    found.dedup_by_key(|occurrence| (occurrence.file, occurrence.name.start));
    let mut locations = Vec::new();
    for in_file in found.chunk_by(|a, b| a.file == b.file) {
        let Some(uri) = replica.uri(in_file[0].file) else { continue };
        let lines = replica.lines(in_file[0].file);
        let ranges = in_file.iter().map(|occurrence| lines.range(occurrence.bytes()));
        locations.extend(ranges.map(|range| Location::new(uri.clone(), range)));
    }
    Some(locations)
}

/// The modules with a source file whose text `may_match` accepts. Searching the text first spares
/// the parsing of most modules.
pub fn modules_with(replica: &mut Replica, may_match: impl Fn(&str) -> bool) -> Vec<Name> {
    // A new file may not have been noticed yet. An error was shown when the project was loaded.
    let _ = replica.workspace.refresh_leniently();
    let has_it = |&source: &Name| may_match(replica.workspace.text(source).as_str());
    let modules = replica.workspace.module_sources(&replica.files());
    modules.iter().filter(|sources| sources.iter().any(has_it)).map(|sources| sources[0]).collect()
}

pub fn document_symbols(
    replica: &mut Replica,
    file: Name,
    _: DocumentSymbolParams,
) -> Option<Vec<SymbolInformation>> {
    Some(symbols_in(replica, replica.module_of(file), file))
}

/// The predicates of these projects whose names hold `query`. Projects may overlap.
pub fn symbols<'a>(
    projects: impl Iterator<Item = &'a mut Replica>,
    query: &str,
) -> Vec<SymbolInformation> {
    let mut seen = FxHashSet::default();
    let all = projects.flat_map(|replica| project_symbols(replica, query));
    all.filter(|it| seen.insert((it.location.uri.to_string(), it.name.clone()))).collect()
}

fn project_symbols(replica: &mut Replica, query: &str) -> Vec<SymbolInformation> {
    let query = query.to_lowercase();
    let name = query.split('/').next().unwrap_or_default();
    let modules = modules_with(replica, |text| text.to_lowercase().contains(name));
    let symbols = modules.into_iter().flat_map(|module| {
        let files = replica.workspace.inspect(module).program().linkage.sources.clone();
        let replica = &*replica;
        files.into_iter().flat_map(move |file| symbols_in(replica, module, file))
    });
    symbols.filter(|it| it.name.to_lowercase().contains(&query)).take(MAX_SYMBOLS).collect()
}

/// The predicates that `module` defines in `file`, in the order of the text.
fn symbols_in(replica: &Replica, module: Name, file: Name) -> Vec<SymbolInformation> {
    let Some(uri) = replica.uri(file) else { return Vec::new() };
    let (module, lines) = (replica.workspace.inspect(module), replica.lines(file));
    let written = module.program().definitions.iter().filter(|(_, it)| !it.traits.auxiliary);
    let symbols = written.filter_map(|(&key, definition)| {
        let (_, bytes) = Some(name_of(&module, key, definition)).filter(|(at, _)| *at == file)?;
        #[expect(deprecated, reason = "the struct has no constructor without this field")]
        Some(SymbolInformation {
            name: key.to_string(),
            kind: match definition.property {
                Some(_) => SymbolKind::INTERFACE,
                None => SymbolKind::FUNCTION,
            },
            location: Location::new(uri.clone(), lines.range(bytes)),
            container_name: Some(module.parsed().id.name().to_string()),
            tags: None,
            deprecated: None,
        })
    });
    symbols.collect()
}
