//! Whether a state has an atom, or a pair of atoms, that no earlier state of its class had. This
//! is Lipovetzky and Geffner's novelty of at most two. It only orders a search, so when the tables
//! are full they simply stop noting new pairs.

use rustc_hash::FxHashMap;

use crate::ids::ones;

const WORD: usize = usize::BITS as usize;
const MAX_WORDS: usize = 32 << 20;

#[derive(Default)]
pub struct Novelty {
    classes: FxHashMap<u64, Class>,
    /// The rows of all classes, end to end.
    rows: Vec<usize>,
    /// The atoms that count.
    mask: Vec<usize>,
    state: Vec<usize>,
    fresh: Vec<usize>,
    pub work: u64,
}

struct Class {
    seen: Vec<usize>,
    /// For each atom, one more than the number of the row of atoms that were seen beside it.
    rows: Vec<u32>,
}

impl Novelty {
    /// For states of `width` words. The atoms with the `ignored` indices never make one new.
    pub fn new(width: usize, ignored: impl Iterator<Item = usize>) -> Self {
        let mut mask = vec![usize::MAX; width];
        ignored.for_each(|atom| mask[atom / WORD] &= !(1 << (atom % WORD)));
        Self { mask, ..Self::default() }
    }

    pub fn clear(&mut self) {
        (self.classes, self.rows) = Default::default();
    }

    /// Notes `state`, given as words, and says whether it is novel. `parent` is a state that was noted in the same class, if any.
    pub fn note(&mut self, class: u64, state: &[usize], parent: Option<&[usize]>) -> bool {
        let width = state.len();
        let has_room = self.bytes() < MAX_WORDS * size_of::<usize>();
        let class = self.classes.entry(class).or_insert_with(|| Class {
            seen: vec![0; width],
            rows: vec![0; if has_room { WORD * width } else { 0 }],
        });
        self.state.clear();
        self.state.extend(state.iter().zip(&self.mask).map(|(word, mask)| word & mask));
        let (state, mut is_novel) = (&self.state, false);
        self.fresh.clear();
        for (at, &word) in state.iter().enumerate() {
            if word & !class.seen[at] != 0 {
                class.seen[at] |= word;
                is_novel = true;
            }
            self.fresh.extend(ones(at, word & !parent.map_or(0, |parent| parent[at])));
        }
        self.work += ((2 + self.fresh.len()) * (4 + width / 4)) as u64;
        if class.rows.is_empty() {
            return is_novel;
        }
        for &atom in &self.fresh {
            if class.rows[atom] == 0 && has_room {
                self.rows.resize(self.rows.len() + width, 0);
                class.rows[atom] = (self.rows.len() / width) as u32;
            }
            let start = |atom: usize| Some(class.rows[atom].checked_sub(1)? as usize * width);
            let Some(row) = start(atom) else { continue };
            for (at, &word) in state.iter().enumerate() {
                let new = word & !self.rows[row + at];
                if new == 0 {
                    continue;
                }
                // A pair is noted under the atom that came last, which may have been the other.
                let is_unseen = |other| {
                    start(other)
                        .is_none_or(|it| self.rows[it + atom / WORD] >> (atom % WORD) & 1 == 0)
                };
                is_novel = is_novel || ones(at, new).any(is_unseen);
                self.rows[row + at] |= new;
            }
        }
        is_novel
    }

    pub fn bytes(&self) -> usize {
        let class = self.classes.values().next().map_or(0, |it| (8 + 4 * WORD) * it.seen.len());
        size_of_val(&self.rows[..]) + class * self.classes.len()
    }
}
