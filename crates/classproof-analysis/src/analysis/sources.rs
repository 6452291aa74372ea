//! Listing everything that an analysis is given.

use std::path::PathBuf;
use std::sync::Arc;

use classproof_core::markup;
use rayon::prelude::*;

use super::{OpenError, Options, RELEASES};
use crate::assumption_file::{AssumptionFile, StoredCode};
use crate::catalog::OnDemandClasses;
use crate::source::{self, DefiningLoader, Jdk, Listing, Platform, Purpose};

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
}

impl Sources {
    /// Lists the sources that `options` name, on the current rayon pool.
    pub fn list(options: &Options) -> Result<Self, OpenError> {
        if let Some(release) = options.release.filter(|it| !RELEASES.contains(it)) {
            return Err(OpenError::Release(release));
        }
        let (jdk, platform) =
            Jdk::open(options.jdk.as_deref(), options.release).map_err(OpenError::Jdk)?;
        let release = options.release.unwrap_or(jdk.release);

        let (mut inputs, stored) = read_assumption_files(&options.assumption_files, release)?;
        inputs.append(list_inputs(options, release));
        inputs.find_in_wildcards(&options.class_path, &options.wildcards);

        let searched = if options.isolate { &[][..] } else { &options.inputs };
        let mut referrals = std::mem::take(&mut inputs.referrals);
        if options.ignores_manifest_class_path {
            referrals.clear();
        }
        let mut class_path = source::open_class_path(
            searched,
            referrals,
            &options.class_path,
            &options.wildcards,
            options.damaged_jar,
            release,
        );
        class_path.containers.extend(options.stubs.clone());
        class_path.append(list_server(options, release));
        class_path.warnings.extend(jdk.warning());

        let on_demand = OnDemandClasses::new(options.on_demand.clone()).into();
        Ok(Self { jdk, release, platform, inputs, class_path, on_demand, stored })
    }
}

fn list_inputs(options: &Options, release: u16) -> Listing {
    let purpose = if options.rewrites_inputs { Purpose::Repair } else { Purpose::Input };
    let list = |path: &PathBuf| source::open(path, purpose, release);
    let listings: Vec<Listing> = options.inputs.par_iter().map(list).collect();
    let mut inputs = Listing::default();
    listings.into_iter().for_each(|listing| inputs.append(listing));
    if !options.server_path.is_empty() {
        inputs.deploy_wars();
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
