//! Listing everything that an analysis is given.

use std::path::PathBuf;
use std::sync::Arc;

use classproof_core::markup;
use rayon::prelude::*;

use super::modules::{self, ResolvedModules};
use super::{OpenError, Options, RELEASES};
use crate::assumption_file::{AssumptionFile, StoredCode};
use crate::catalog::{Delegation, OnDemandClasses};
use crate::source::{
    self, Container, DefiningLoader, Jdk, Listing, ModulePath, Platform, Purpose, Visibility,
};

/// The JDK, the inputs and the class path, listed but not yet searchable by name.
#[derive(Clone, Debug)]
pub struct Sources {
    pub(super) jdk: Jdk,
    pub(super) release: u16,
    pub(super) platform: Platform,
    pub(super) inputs: Listing,
    pub(super) class_path: Listing,
    pub(super) on_demand: Arc<OnDemandClasses>,
    /// The stored code of the first inputs, which come from assumption files.
    pub(super) stored: Vec<StoredCode>,
    /// If there are any, the platform has only its resolved modules by now.
    pub(super) modules: Option<ResolvedModules>,
}

impl Sources {
    /// Lists the sources that `options` name, on the current rayon pool.
    pub fn list(options: &Options) -> Result<Self, OpenError> {
        if let Some(release) = options.release.filter(|it| !RELEASES.contains(it)) {
            return Err(OpenError::Release(release));
        }
        let opened = match (&options.jdk, &options.launcher) {
            (None, Some(java)) => Jdk::of_launcher(java, options.release),
            (chosen, _) => Jdk::open(chosen.as_deref(), options.release),
        };
        let (jdk, mut platform) = opened.map_err(OpenError::Jdk)?;
        let release = options.release.unwrap_or(jdk.release);

        let (mut inputs, stored) = read_assumption_files(&options.assumption_files, release)?;
        let module_path = modules::locate(options, &jdk, options.jvm(&jdk, release))?;
        let mut listings = open_inputs(options, module_path.as_ref(), release);
        let searched = searched_inputs(options, module_path.as_ref());
        let (mut modules, mut class_path) = (None, Listing::default());
        if let Some(path) = module_path {
            let layer =
                modules::resolve(path, options, release, &mut platform, (&inputs, &mut listings))?;
            inputs.append(layer.faults);
            (modules, class_path) = (Some(layer.modules), layer.dependencies);
        }
        inputs.append(join_inputs(listings, options));
        inputs.find_in_wildcards(&options.class_path, &options.wildcards);

        let mut referrals = std::mem::take(&mut inputs.referrals);
        if options.ignores_manifest_class_path {
            referrals.clear();
        }
        class_path.append(source::open_class_path(
            &searched,
            referrals,
            &options.class_path,
            &options.wildcards,
            options.damaged_jar,
            release,
        ));
        if options.judges_dependencies {
            // The JVM passes over such a jar, so it is to blame only for what no other jar has.
            for refused in class_path.containers.iter_mut().filter(|it| it.defect.is_some()) {
                refused.visibility = Visibility::SearchedLast;
            }
            inputs.containers.append(&mut class_path.containers);
        }
        class_path.containers.extend(options.stubs.clone());
        class_path.append(list_server(options, release));
        class_path.warnings.extend(jdk.warning());

        let on_demand = OnDemandClasses::new(options.on_demand.clone()).into();
        Ok(Self { jdk, release, platform, inputs, class_path, on_demand, stored, modules })
    }
}

fn open_inputs(options: &Options, module_path: Option<&ModulePath>, release: u16) -> Vec<Listing> {
    let purpose = if options.rewrites_inputs { Purpose::Repair } else { Purpose::Input };
    let list = |(position, input): (usize, &PathBuf)| match module_path {
        Some(module_path) => module_path.open_input(position, input, purpose),
        None => source::open(input, purpose, release),
    };
    options.inputs.par_iter().enumerate().map(list).collect()
}

/// The inputs that are on the class path by being inputs.
fn searched_inputs(options: &Options, module_path: Option<&ModulePath>) -> Vec<PathBuf> {
    let is_searched =
        |position| !options.isolate && !module_path.is_some_and(|it| it.has_input(position));
    let inputs = options.inputs.iter().enumerate();
    inputs.filter(|&(position, _)| is_searched(position)).map(|(_, input)| input.clone()).collect()
}

fn join_inputs(listings: Vec<Listing>, options: &Options) -> Listing {
    let mut inputs = Listing::default();
    listings.into_iter().for_each(|listing| inputs.append(listing));
    if !options.server_path.is_empty() {
        inputs.deploy_wars();
    }
    let is_war = |it: &Container| matches!(it.loader, DefiningLoader::War { .. });
    if options.delegation == Delegation::ParentFirst
        && options.assumption_files.is_empty()
        && !inputs.containers.iter().any(is_war)
    {
        inputs
            .warnings
            .push(markup!("only a war can ask its parent first, and the inputs have none"));
    }
    // An isolated class is judged without its war.
    if !options.isolate {
        inputs.limit_loaders();
    }
    inputs
}

fn list_server(options: &Options, release: u16) -> Listing {
    let Options { server_path, server_wildcards, damaged_jar, .. } = options;
    let mut server = source::open_class_path(
        &[],
        Vec::new(),
        server_path,
        server_wildcards,
        *damaged_jar,
        release,
    );
    for container in server.containers.iter_mut().filter(|it| !it.is_of_platform()) {
        container.loader = DefiningLoader::Server;
    }
    server
}

fn read_assumption_files(
    paths: &[PathBuf],
    release: u16,
) -> Result<(Listing, Vec<StoredCode>), OpenError> {
    let (mut listing, mut stored) = (Listing::default(), Vec::new());
    for path in paths {
        let mut file = AssumptionFile::read(path).map_err(OpenError::AssumptionFile)?;
        if file.release != release {
            listing.warnings.push(markup!(
                "{}: it takes the classes of Java {} for granted, so its use of those of {release} \
                 is not checked",
                path.display(),
                file.release
            ));
        }
        listing.containers.append(&mut file.stubs);
        stored.append(&mut file.code);
    }
    Ok((listing, stored))
}
