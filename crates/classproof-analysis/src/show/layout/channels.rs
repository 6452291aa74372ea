//! Packs the lines that run along a channel into as few parallel tracks as they fit in.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// Numbered channels, in each of which a `Line` covers one stretch at most.
#[derive(Debug)]
pub(super) struct Channels<Line>(Vec<BTreeMap<Line, (usize, usize)>>);

#[derive(Debug)]
pub(super) struct Tracks<Line> {
    pub(super) count: usize,
    pub(super) of: BTreeMap<Line, usize>,
}

impl<Line: Copy + Ord> Channels<Line> {
    pub(super) fn new(count: usize) -> Self {
        Self(vec![BTreeMap::new(); count])
    }

    /// Lengthens `line` until it reaches both `a` and `b`.
    pub(super) fn cover(&mut self, channel: usize, line: Line, [a, b]: [usize; 2]) {
        let (start, end) = self.0[channel].entry(line).or_insert((a, a));
        (*start, *end) = (a.min(b).min(*start), a.max(b).max(*end));
    }

    pub(super) fn pack(self) -> Vec<Tracks<Line>> {
        self.0.into_iter().map(left_edge).collect()
    }
}

/// Hashimoto and Stevens's left-edge algorithm.
fn left_edge<Line: Copy + Ord>(stretches: BTreeMap<Line, (usize, usize)>) -> Tracks<Line> {
    let mut stretches: Vec<_> = stretches.into_iter().collect();
    stretches.sort_by_key(|&(_, (start, end))| (start, Reverse(end)));
    let (mut busy, mut free) = (BinaryHeap::new(), BinaryHeap::new());
    let mut tracks = Tracks { count: 0, of: BTreeMap::new() };
    for (line, (start, end)) in stretches {
        while let Some(&Reverse((until, track))) = busy.peek()
            && until < start
        {
            busy.pop();
            free.push(Reverse(track));
        }
        let track = free.pop().map_or(tracks.count, |Reverse(track)| track);
        tracks.count = tracks.count.max(track + 1);
        tracks.of.insert(line, track);
        busy.push(Reverse((end, track)));
    }
    tracks
}
