//! A graph and its cycles, such as those of imports. Nothing here recurses, however long a path is.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Graph<Node> {
    /// The nodes reachable from the roots, each after its successors where no cycle prevents that.
    pub nodes: Vec<Node>,
    /// The strongly connected components, each after those that it leads to.
    pub components: Vec<Component>,
}

/// A cycle, or one node that lies in none.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Component {
    /// The component's nodes, as indices into [`Graph::nodes`].
    pub members: Vec<usize>,
    /// The components that lead straight to this one, as indices into [`Graph::components`].
    pub predecessors: Vec<usize>,
    /// How many other components this one leads straight to.
    pub successor_count: usize,
}

/// A node during Tarjan's search, at the index of its first visit.
struct Visit<Node> {
    node: Node,
    successors: Vec<Node>,
    next_successor: usize,
    lowest_reached: usize,
    position: usize,
    component: Option<usize>,
}

impl<Node: Copy + Eq + Hash> Graph<Node> {
    pub fn new(roots: &[Node], successors: impl Fn(Node) -> Vec<Node>) -> Graph<Node> {
        let mut graph = Graph { nodes: Vec::new(), components: Vec::new() };
        let mut visits: Vec<Visit<Node>> = Vec::new();
        let mut indices: FxHashMap<Node, usize> = FxHashMap::default();
        let mut path: Vec<usize> = Vec::new();
        let mut unassigned: Vec<usize> = Vec::new();
        let mut roots = roots.iter().copied();
        loop {
            let next = match path.last() {
                None => roots.next(),
                Some(&current) => {
                    let visit = &mut visits[current];
                    visit.next_successor += 1;
                    visit.successors.get(visit.next_successor - 1).copied()
                }
            };
            let reached = match next {
                Some(node) if indices.contains_key(&node) => indices[&node],
                Some(node) => {
                    let index = visits.len();
                    indices.insert(node, index);
                    visits.push(Visit::new(node, successors(node), index));
                    path.push(index);
                    unassigned.push(index);
                    continue;
                }
                None => {
                    let Some(done) = path.pop() else { return graph };
                    visits[done].position = graph.nodes.len();
                    graph.nodes.push(visits[done].node);
                    if visits[done].lowest_reached == done {
                        let first = unassigned.partition_point(|&index| index < done);
                        graph.add_component(&unassigned.split_off(first), &mut visits, &indices);
                    }
                    done
                }
            };
            if let (Some(&current), None) = (path.last(), visits[reached].component) {
                let lowest = visits[reached].lowest_reached.min(visits[current].lowest_reached);
                visits[current].lowest_reached = lowest;
            }
        }
    }

    fn add_component(
        &mut self,
        members: &[usize],
        visits: &mut [Visit<Node>],
        indices: &FxHashMap<Node, usize>,
    ) {
        let id = self.components.len();
        let successors = members.iter().flat_map(|&member| &visits[member].successors);
        let mut below: Vec<usize> =
            successors.filter_map(|next| visits[indices[next]].component).collect();
        below.sort_unstable();
        below.dedup();
        below.iter().for_each(|&next| self.components[next].predecessors.push(id));
        members.iter().for_each(|&member| visits[member].component = Some(id));
        self.components.push(Component {
            members: members.iter().map(|&member| visits[member].position).collect(),
            predecessors: Vec::new(),
            successor_count: below.len(),
        });
    }
}

impl<Node> Visit<Node> {
    fn new(node: Node, successors: Vec<Node>, index: usize) -> Visit<Node> {
        Visit {
            node,
            successors,
            next_successor: 0,
            lowest_reached: index,
            position: 0,
            component: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cycles_become_components_after_their_successors() {
        let successors = |node| match node {
            'a' => vec!['b', 'e'],
            'b' => vec!['c'],
            'c' => vec!['b', 'd', 'c'],
            'e' => vec!['c', 'd'],
            _ => vec![],
        };
        let graph = Graph::new(&['a', 'd'], successors);
        assert_eq!(graph.nodes, ['d', 'c', 'b', 'e', 'a']);
        let component = |members: &[usize], predecessors: &[usize], successor_count| Component {
            members: members.to_vec(),
            predecessors: predecessors.to_vec(),
            successor_count,
        };
        let expected = [
            component(&[0], &[1, 2], 0),
            component(&[2, 1], &[2, 3], 1),
            component(&[3], &[3], 2),
            component(&[4], &[], 2),
        ];
        assert_eq!(graph.components, expected);
    }

    #[test]
    fn a_long_ring_is_one_component() {
        let graph = Graph::new(&[0], |node: u32| vec![(node + 1) % 200_000]);
        assert_eq!(graph.components.len(), 1);
        assert_eq!(graph.components[0].members.len(), 200_000);
    }
}
