//! A set of nodes, one bit each, which stays in cache long after the graph has left it.

#[derive(Clone)]
pub(super) struct NodeSet(Vec<u64>);

impl NodeSet {
    pub fn empty(nodes: usize) -> Self {
        Self(vec![0; nodes.div_ceil(64)])
    }

    /// The places of the zeros.
    pub fn of_zeros(values: &[u32]) -> Self {
        let word = |values: &[u32]| {
            // Through bytes, which the compiler turns into vector comparisons.
            let mut flags = [0u8; 64];
            flags.iter_mut().zip(values).for_each(|(flag, &value)| *flag = u8::from(value == 0));
            let gather = |eight: &[u8; 8]| {
                (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
            };
            u64::from_le_bytes(std::array::from_fn(|byte| gather(&flags.as_chunks().0[byte])))
        };
        Self(values.chunks(64).map(word).collect())
    }

    pub fn words(&self) -> usize {
        self.0.len()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub fn contains(&self, node: u32) -> bool {
        self.0[node as usize / 64] >> (node % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, node: u32) {
        self.0[node as usize / 64] |= 1 << (node % 64);
    }

    /// Returns whether it was there.
    #[inline]
    pub fn remove(&mut self, node: u32) -> bool {
        let was_there = self.contains(node);
        self.0[node as usize / 64] &= !(1 << (node % 64));
        was_there
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.iter_from(0)
    }

    /// From the first node of a word on.
    pub fn iter_from(&self, word: usize) -> impl Iterator<Item = u32> {
        self.0[word..].iter().zip(word as u32..).flat_map(|(&word, index)| {
            let mut rest = word;
            std::iter::from_fn(move || {
                let bit = (rest != 0).then(|| rest.trailing_zeros())?;
                rest &= rest - 1;
                Some(64 * index + bit)
            })
        })
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(ours, theirs)| ours & !theirs).collect())
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(ours, theirs)| ours & theirs).collect())
    }

    /// The negation of each node.
    pub fn mirrored(&self) -> Self {
        const EVEN: u64 = u64::MAX / 3;
        Self(self.0.iter().map(|word| (word & EVEN) << 1 | word >> 1 & EVEN).collect())
    }
}
