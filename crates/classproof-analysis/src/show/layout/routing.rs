//! Leads the edges through the channels of the grid, and so settles every coordinate.
//!
//! Each row has a *street* above it, and each column an *avenue* on either side. An edge drops from
//! its source into the street below, takes an avenue beside its target unless that street is the
//! target's own, and drops into the target from above.

use super::channels::{Channels, Tracks};
use super::grid::Cell;
use super::{GraphLayout, Point, Size};
use crate::show::graph::Edge;

pub(super) const PORT_SPACING: usize = 13;
const TRACK_SPACING: usize = 8;
const MARGIN: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Left,
    Right,
}

/// Edges that come to one block in one way share their tracks, like a river's tributaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Bundle {
    to: usize,
    is_exception: bool,
    side: Side,
}

/// An edge, as far as the grid alone decides its course.
#[derive(Clone, Copy, Debug)]
struct Course {
    from: usize,
    bundle: Bundle,
    /// The one below the source, and the one above the target.
    streets: [usize; 2],
    avenue: Option<usize>,
    is_straight: bool,
}

/// Where the columns and their avenues lie.
#[derive(Debug)]
struct Columns {
    centres: Vec<usize>,
    avenue_starts: Vec<usize>,
    avenues: Vec<Tracks<Bundle>>,
    width: usize,
}

pub(super) fn route(edges: &[Edge], cells: &[Cell], sizes: &[Size]) -> GraphLayout {
    let widths = largest(cells.iter().zip(sizes).map(|(cell, size)| (cell.column, size.width)));
    let heights = largest(cells.iter().zip(sizes).map(|(cell, size)| (cell.row, size.height)));
    let courses: Vec<Course> = edges.iter().map(|edge| Course::of(edge, cells)).collect();
    let columns = Columns::new(&widths, &courses);

    let mut streets = Channels::new(heights.len() + 1);
    for course in &courses {
        for (street, stretch) in columns.stretches(course, cells) {
            streets.cover(street, course.bundle, stretch);
        }
    }
    let streets = streets.pack();
    let (mut street_starts, mut tops, mut y) = (Vec::new(), Vec::new(), 0);
    for (street, row_height) in streets.iter().zip(heights.iter().chain([&0])) {
        street_starts.push(y + MARGIN);
        tops.push(y + 2 * MARGIN + street.count * TRACK_SPACING);
        y += 2 * MARGIN + street.count * TRACK_SPACING + row_height;
    }

    let centre = |block: usize| columns.centres[cells[block].column];
    let top = |block: usize| tops[cells[block].row];
    let points = |course: &Course| {
        let Course { from, bundle, .. } = *course;
        let stretches = columns.stretches(course, cells);
        let bends = stretches.iter().flat_map(|&(street, stretch)| {
            let y = street_starts[street] + streets[street].of[&bundle] * TRACK_SPACING;
            stretch.map(|x| Point { x, y })
        });
        let exit = stretches.first().map_or(centre(from), |&(_, [x, _])| x);
        let entry = stretches.last().map_or(centre(from), |&(_, [_, x])| x);
        let start = Point { x: exit, y: top(from) + sizes[from].height };
        [start].into_iter().chain(bends).chain([Point { x: entry, y: top(bundle.to) }]).collect()
    };
    let corner = |block: usize| Point { x: centre(block) - sizes[block].width / 2, y: top(block) };
    GraphLayout {
        size: Size { width: columns.width, height: y },
        corners: (0..cells.len()).map(corner).collect(),
        routes: courses.iter().map(points).collect(),
    }
}

impl Course {
    fn of(&Edge { from, to, is_exception }: &Edge, cells: &[Cell]) -> Self {
        let (source, target) = (cells[from], cells[to]);
        let is_from_left = source.column < target.column;
        let is_loop = source.column == target.column && target.row <= source.row;
        let side = if is_from_left || is_loop { Side::Left } else { Side::Right };
        let is_adjacent = source.row + 1 == target.row;
        Self {
            from,
            bundle: Bundle { to, is_exception, side },
            streets: [source.row + 1, target.row],
            avenue: (!is_adjacent).then_some(2 * target.column + side as usize),
            is_straight: is_adjacent && source.column == target.column && !is_exception,
        }
    }
}

impl Columns {
    fn new(widths: &[usize], courses: &[Course]) -> Self {
        let mut avenues = Channels::new(2 * widths.len());
        for course in courses {
            if let Some(avenue) = course.avenue {
                avenues.cover(avenue, course.bundle, course.streets);
            }
        }
        let avenues = avenues.pack();
        let (mut centres, mut avenue_starts, mut x) = (Vec::new(), Vec::new(), MARGIN);
        for (width, [left, right]) in widths.iter().zip(avenues.as_chunks::<2>().0) {
            let start = x + left.count * TRACK_SPACING + MARGIN;
            centres.push(start + width / 2);
            avenue_starts.extend([x, start + width + MARGIN]);
            x = start + width + MARGIN + right.count * TRACK_SPACING;
        }
        Self { centres, avenue_starts, avenues, width: x + MARGIN }
    }

    /// The streets that an edge follows, each with the `x` at which it enters and leaves.
    fn stretches(&self, course: &Course, cells: &[Cell]) -> Vec<(usize, [usize; 2])> {
        let Course { from, bundle, streets: [first, last], avenue, is_straight } = *course;
        if is_straight {
            return Vec::new();
        }
        // Exits take the odd ports and entries the even ones, so that they never meet in a street.
        let exit_port = if bundle.is_exception { 3 } else { 1 };
        let [source, target] = [from, bundle.to].map(|block| self.centres[cells[block].column]);
        let exit_towards =
            |x: usize| port(source, if x < source { Side::Left } else { Side::Right }, exit_port);
        let entry = port(target, bundle.side, exit_port + 1);
        match avenue.map(|avenue| self.track_x(avenue, bundle)) {
            Some(x) => vec![(first, [exit_towards(x), x]), (last, [x, entry])],
            None => vec![(first, [exit_towards(entry), entry])],
        }
    }

    /// The first tracks are the outermost, so that nested jumps do not cross.
    fn track_x(&self, avenue: usize, bundle: Bundle) -> usize {
        let tracks = &self.avenues[avenue];
        let from_left = match bundle.side {
            Side::Left => tracks.of[&bundle],
            Side::Right => tracks.count - 1 - tracks.of[&bundle],
        };
        self.avenue_starts[avenue] + from_left * TRACK_SPACING
    }
}

fn port(centre: usize, side: Side, number: usize) -> usize {
    match side {
        Side::Left => centre - number * PORT_SPACING,
        Side::Right => centre + number * PORT_SPACING,
    }
}

/// For each index, the largest value that comes with it.
fn largest(values: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut largest = Vec::new();
    for (index, value) in values {
        largest.resize(largest.len().max(index + 1), 0);
        largest[index] = value.max(largest[index]);
    }
    largest
}
