/// The edges of a graph, by the node that they leave.
pub(crate) struct Neighbours {
    /// Where each node's neighbours start.
    starts: Vec<u32>,
    nodes: Vec<u32>,
}

impl Neighbours {
    pub(crate) fn new(node_count: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; node_count + 1];
        edges.clone().for_each(|(from, _)| starts[from as usize] += 1);
        for node in 0..node_count {
            starts[node + 1] += starts[node];
        }
        let mut nodes = vec![0; starts[node_count] as usize];
        edges.for_each(|(from, to)| {
            starts[from as usize] -= 1;
            nodes[starts[from as usize] as usize] = to;
        });
        Self { starts, nodes }
    }

    /// In the order that the edges were given.
    pub(crate) fn of(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[self.starts[node] as usize..self.starts[node + 1] as usize]
            .iter()
            .rev()
            .map(|&to| to as usize)
    }
}
