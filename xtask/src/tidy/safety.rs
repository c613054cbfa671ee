//! The boundary around unsafe code: where it may stand, and what may not get out of it.

use proc_macro2::{Ident, Span};
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{
    Attribute, Field, ImplItemFn, ItemEnum, ItemFn, ItemMod, ItemUse, Signature, Visibility,
};

use super::{Complaint, Source};

/// The files that may lift the crate's ban on unsafe code.
const MAY_ALLOW_UNSAFE: [&str; 3] = ["runtime/mod.rs", "cli/signals.rs", "cli/allocator.rs"];

/// The files whose `pub` items other layers can reach.
const RUNTIME_FACE: [&str; 2] = ["runtime/mod.rs", "runtime/link/"];

/// The types that hold raw pointers into a running program's memory.
const ENGINE_TYPES: [&str; 2] = ["Cell", "Machine"];

pub fn check(source: &Source, syntax: &syn::File) -> Vec<Complaint> {
    let mut checker = Checker { path: &source.path, complaints: Vec::new() };
    checker.visit_file(syntax);
    checker.complaints
}

struct Checker<'a> {
    path: &'a str,
    complaints: Vec<Complaint>,
}

impl Checker<'_> {
    fn complain(&mut self, span: Span, message: String) {
        self.complaints.push(Complaint { line: span.start().line, message });
    }

    /// Checks the names in an item, if other layers can reach that item.
    fn check_face(&mut self, visibility: &Visibility, visit: impl FnOnce(&mut Names)) {
        if is_public(visibility) && RUNTIME_FACE.iter().any(|face| self.path.starts_with(face)) {
            for name in Names::of(visit).filter(|name| ENGINE_TYPES.iter().any(|it| name == it)) {
                self.complain(name.span(), format!("`{name}` may not leave the runtime"));
            }
        }
    }
}

impl Visit<'_> for Checker<'_> {
    fn visit_attribute(&mut self, attribute: &Attribute) {
        let names_lint = |list: &syn::MetaList| list.tokens.to_string().contains("unsafe_code");
        let lifts_ban = attribute.meta.require_list().is_ok_and(names_lint)
            && !attribute.path().is_ident("deny");
        if lifts_ban && !MAY_ALLOW_UNSAFE.contains(&self.path) {
            let message = format!("only {} may allow unsafe code", MAY_ALLOW_UNSAFE.join(", "));
            self.complain(attribute.span(), message);
        }
    }

    /// A lifetime that no argument has is the caller's to choose, so nothing checks it.
    fn visit_signature(&mut self, signature: &Signature) {
        let inputs =
            |names: &mut Names| signature.inputs.iter().for_each(|it| names.visit_fn_arg(it));
        let bounds = |names: &mut Names| {
            signature.generics.type_params().for_each(|it| names.visit_type_param(it));
        };
        let bounded: Vec<Ident> = Names::of(inputs).chain(Names::of(bounds)).collect();
        for lifetime in signature.generics.lifetimes().map(|parameter| &parameter.lifetime) {
            if !matches!(signature.safety, syn::Safety::Unsafe(_))
                && !bounded.contains(&lifetime.ident)
            {
                let message = format!("`{lifetime}` is unbounded, so this must be an `unsafe fn`");
                self.complain(lifetime.span(), message);
            }
        }
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        if self.path == RUNTIME_FACE[0] && is_public(&item.vis) {
            self.complain(item.span(), "the runtime's modules must be private".into());
        }
        visit::visit_item_mod(self, item);
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.check_face(&item.vis, |names| names.visit_item_use(item));
    }

    fn visit_item_enum(&mut self, item: &ItemEnum) {
        self.check_face(&item.vis, |names| names.visit_item_enum(item));
    }

    fn visit_field(&mut self, field: &Field) {
        self.check_face(&field.vis, |names| names.visit_type(&field.ty));
    }

    fn visit_item_fn(&mut self, item: &ItemFn) {
        self.check_face(&item.vis, |names| names.visit_signature(&item.sig));
        visit::visit_item_fn(self, item);
    }

    fn visit_impl_item_fn(&mut self, item: &ImplItemFn) {
        self.check_face(&item.vis, |names| names.visit_signature(&item.sig));
        visit::visit_impl_item_fn(self, item);
    }
}

fn is_public(visibility: &Visibility) -> bool {
    match visibility {
        Visibility::Public(_) => true,
        Visibility::Restricted(restricted) => restricted.path.is_ident("crate"),
        Visibility::Inherited => false,
    }
}

/// Collects the identifiers, lifetimes among them, in a part of the syntax tree.
struct Names(Vec<Ident>);

impl Names {
    fn of(visit: impl FnOnce(&mut Names)) -> std::vec::IntoIter<Ident> {
        let mut names = Names(Vec::new());
        visit(&mut names);
        names.0.into_iter()
    }
}

impl Visit<'_> for Names {
    fn visit_ident(&mut self, name: &Ident) {
        self.0.push(name.clone());
    }
}
