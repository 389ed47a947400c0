//! Which functions can be reached again through tail calls alone.

/// For each node, whether it may lie on a cycle of `edges`. It is exact but for nodes on a path from
/// one cycle to another, which count too.
pub(super) fn on_cycles(nodes: usize, edges: &[(usize, usize)]) -> Vec<bool> {
    let reversed: Vec<_> = edges.iter().map(|(from, to)| (*to, *from)).collect();
    let after = after_cycles(nodes, edges);
    let before = after_cycles(nodes, &reversed);
    after.into_iter().zip(before).map(|(a, b)| a && b).collect()
}

/// For each node, whether a cycle leads to it. Those are left when, again and again, the nodes that
/// nothing leads to are removed.
fn after_cycles(nodes: usize, edges: &[(usize, usize)]) -> Vec<bool> {
    let mut targets = vec![Vec::new(); nodes];
    let mut incoming = vec![0_usize; nodes];
    for (from, to) in edges {
        targets[*from].push(*to);
        incoming[*to] += 1;
    }
    let mut removable: Vec<usize> = (0..nodes).filter(|node| incoming[*node] == 0).collect();
    while let Some(node) = removable.pop() {
        for target in &targets[node] {
            incoming[*target] -= 1;
            if incoming[*target] == 0 {
                removable.push(*target);
            }
        }
    }
    incoming.into_iter().map(|count| count > 0).collect()
}
