//! Puts definitions after what they depend on, without recursion.

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Unseen,
    Open,
    Done,
}

/// The numbers below `count`, each after those that it `needs`; or else the numbers on a circle.
pub(super) fn dependency_order<I: Iterator<Item = usize>>(
    count: usize,
    needs: impl Fn(usize) -> I,
) -> Result<Vec<usize>, Vec<usize>> {
    let mut progress = vec![Progress::Unseen; count];
    let mut order = Vec::with_capacity(count);
    let mut path: Vec<(usize, I)> = Vec::new();
    for root in 0..count {
        if progress[root] == Progress::Unseen {
            progress[root] = Progress::Open;
            path.push((root, needs(root)));
        }
        while let Some((current, rest)) = path.last_mut() {
            let Some(needed) = rest.find(|&needed| progress[needed] != Progress::Done) else {
                progress[*current] = Progress::Done;
                order.push(*current);
                path.pop();
                continue;
            };
            if progress[needed] == Progress::Open {
                return Err(path.iter().map(|entry| entry.0).skip_while(|&on_path| on_path != needed).collect());
            }
            progress[needed] = Progress::Open;
            path.push((needed, needs(needed)));
        }
    }
    Ok(order)
}
