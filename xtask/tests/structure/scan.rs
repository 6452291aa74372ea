//! Reading the modules of a library or binary, without its tests and doc comments.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree};

use crate::module::{Module, Modules, Segments};

/// Reads the crate root `file` and every module that it declares. Places are relative to `root`.
pub(crate) fn target(root: &Path, file: &Path) -> Modules {
    let mut modules = Modules::new();
    let (file, directory) = (file.to_owned(), file.parent().unwrap().to_owned());
    Scanner { modules: &mut modules, root, file, directory, path: Vec::new(), in_block: false }
        .read_file();
    modules
}

struct Scanner<'a> {
    modules: &'a mut Modules,
    root: &'a Path,
    file: PathBuf,
    /// Where the files of the module's children lie.
    directory: PathBuf,
    path: Segments,
    in_block: bool,
}

impl Scanner<'_> {
    fn read_file(&mut self) {
        let name = self.file.display();
        let text = fs::read_to_string(&self.file).unwrap_or_else(|error| panic!("{name}: {error}"));
        let file = syn::parse_file(&text).unwrap_or_else(|error| panic!("{name}: {error}"));
        self.module().is_folder = self.directory.is_dir();
        if !file.attrs.iter().any(marks_test) {
            self.visit_file(&file);
        }
    }

    fn module(&mut self) -> &mut Module {
        self.modules.entry(self.path.clone()).or_default()
    }

    fn place(&self, ident: &Ident) -> String {
        let file = self.file.strip_prefix(self.root).unwrap().to_string_lossy().replace('\\', "/");
        format!("{file}:{}", ident.span().start().line)
    }

    fn define_type(&mut self, name: &Ident) {
        let definition = (name.to_string(), self.place(name));
        self.module().types.push(definition);
    }

    fn define(&mut self, item: &Item) {
        match item {
            Item::Enum(it) => self.define_type(&it.ident),
            Item::Struct(it) => self.define_type(&it.ident),
            Item::Trait(it) => self.define_type(&it.ident),
            Item::Type(it) => self.define_type(&it.ident),
            Item::Union(it) => self.define_type(&it.ident),
            Item::Const(it) => self.module().values.push(it.ident.to_string()),
            Item::Fn(it) => self.module().values.push(it.sig.ident.to_string()),
            Item::Static(it) => self.module().values.push(it.ident.to_string()),
            Item::Macro(it) => {
                if it.attrs.iter().any(|attribute| attribute.path().is_ident("macro_export")) {
                    self.module().exported_macros.extend(it.ident.as_ref().map(Ident::to_string));
                }
                self.define_types_in(it.mac.tokens.clone());
            }
            _ => {}
        }
    }

    /// Finds the types that a macro defines, as far as its tokens spell them out.
    fn define_types_in(&mut self, tokens: TokenStream) {
        let mut follows_keyword = false;
        for token in tokens {
            match &token {
                TokenTree::Ident(name) if follows_keyword => self.define_type(name),
                TokenTree::Group(group) => self.define_types_in(group.stream()),
                _ => {}
            }
            follows_keyword = matches!(&token, TokenTree::Ident(word)
                if word == "struct" || word == "enum" || word == "trait");
        }
    }

    fn add_path(&mut self, path: &[Ident]) {
        if let Some(last) = path.last() {
            let written = (path.iter().map(Ident::to_string).collect(), self.place(last));
            self.module().paths.push(written);
        }
    }

    fn add_use(&mut self, prefix: &[Ident], tree: &UseTree) {
        let extended = |last: &Ident| [prefix, std::slice::from_ref(last)].concat();
        let (name, path) = match tree {
            UseTree::Path(it) => return self.add_use(&extended(&it.ident), &it.tree),
            UseTree::Group(it) => return it.items.iter().for_each(|it| self.add_use(prefix, it)),
            UseTree::Name(it) if it.ident == "self" => {
                (prefix.last().unwrap().to_string(), prefix.to_vec())
            }
            UseTree::Name(it) => (it.ident.to_string(), extended(&it.ident)),
            UseTree::Rename(it) => (it.rename.to_string(), extended(&it.ident)),
            UseTree::Glob(_) => ("*".into(), prefix.to_vec()),
        };
        self.add_path(&path);
        self.module().uses.push((name, path.iter().map(Ident::to_string).collect()));
    }

    /// Finds the paths in the tokens of a macro or an attribute, which `syn` does not parse.
    fn add_paths_in(&mut self, prefix: &[Ident], tokens: TokenStream) {
        let (mut path, mut expects_segment) = (prefix.to_vec(), true);
        let mut tokens = tokens.into_iter();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Punct(it) if it.as_char() == ':' && it.spacing() == Spacing::Joint => {
                    tokens.next();
                    expects_segment = true;
                    continue;
                }
                TokenTree::Ident(segment) if expects_segment => path.push(segment),
                TokenTree::Group(group) if expects_segment => {
                    self.add_paths_in(&path, group.stream());
                }
                other => {
                    self.add_path(&std::mem::replace(&mut path, prefix.to_vec()));
                    match other {
                        TokenTree::Ident(first) => path.push(first),
                        TokenTree::Group(group) => self.add_paths_in(&[], group.stream()),
                        _ => {}
                    }
                }
            }
            expects_segment = false;
        }
        self.add_path(&path);
    }
}

/// Overrides methods of `Visit` so that they pass over nodes which only tests compile.
macro_rules! skip_tests {
    ($($method:ident: $node:ident),*) => {$(
        fn $method(&mut self, node: &syn::$node) {
            if !is_test_only(node) {
                visit::$method(self, node);
            }
        }
    )*};
}

impl Visit<'_> for Scanner<'_> {
    skip_tests!(
        visit_arm: Arm,
        visit_field: Field,
        visit_field_value: FieldValue,
        visit_impl_item: ImplItem,
        visit_stmt: Stmt,
        visit_trait_item: TraitItem,
        visit_variant: Variant
    );

    fn visit_item(&mut self, item: &Item) {
        if !is_test_only(item) {
            if !self.in_block {
                self.define(item);
            }
            visit::visit_item(self, item);
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let name = item.ident.to_string();
        let mut child = Scanner {
            modules: self.modules,
            root: self.root,
            file: self.file.clone(),
            directory: self.directory.join(&name),
            path: [&self.path[..], &[name]].concat(),
            in_block: self.in_block,
        };
        if let Some((_, items)) = &item.content {
            child.module();
            items.iter().for_each(|item| child.visit_item(item));
        } else {
            let plain = child.directory.with_extension("rs");
            child.file = if plain.is_file() { plain } else { child.directory.join("mod.rs") };
            child.read_file();
        }
    }

    fn visit_block(&mut self, block: &syn::Block) {
        let was_in_block = std::mem::replace(&mut self.in_block, true);
        visit::visit_block(self, block);
        self.in_block = was_in_block;
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.add_path(&Vec::from_iter(path.segments.iter().map(|it| it.ident.clone())));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_paths_in(&[], call.tokens.clone());
    }

    fn visit_meta_list(&mut self, list: &syn::MetaList) {
        self.add_paths_in(&[], list.tokens.clone());
    }

    /// `pub(in crate::a)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

/// Reads the attributes from the node's tokens, since `syn` has no one way to get those of any node.
fn is_test_only(node: &impl ToTokens) -> bool {
    let leading_attributes = |input: ParseStream<'_>| {
        let attributes = Attribute::parse_outer(input)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    leading_attributes.parse2(node.to_token_stream()).unwrap().iter().any(marks_test)
}

fn marks_test(attribute: &Attribute) -> bool {
    let text = attribute.meta.to_token_stream().to_string().replace(' ', "");
    text == "test" || text == "cfg(test)" || text.starts_with("cfg(all(test,")
}
