//! Keeps groups that can be joined but never split, which is known as *union-find*.

use crate::base::arena::{Arena, Id};
use crate::compiler::typing::tree::{ExprId, FunctionId};

pub type GroupId = Id<Group>;

/// What is known of some arrays, or of some function values, that may meet in one place.
#[derive(Default)]
pub struct Group {
    /// The expressions that make its arrays.
    pub makers: Vec<ExprId>,
    pub functions: Vec<FunctionId>,
    /// Whether the runtime makes or reads one of its values, in a way that no other field here tells of.
    pub is_foreign: bool,
    /// Whether one of its arrays is given to `string_of_array`, in a call by name.
    pub is_made_a_string: bool,
    pub has_item_assigned: bool,
    /// Whether one of its values is an operand of `==` or `!=`, other than beside `null`.
    pub is_compared: bool,
    /// Whether a value that is not new is assigned, returned, or put in an object.
    pub is_kept: bool,
    /// The group of an array's items. Or that of a function's result, and then those of its parameters.
    parts: Vec<GroupId>,
    /// The group that it has become a part of.
    leader: Option<GroupId>,
    /// How many groups have been joined to it.
    followers: usize,
}

#[derive(Default)]
pub struct Groups(Arena<Group>);

impl Groups {
    pub fn add(&mut self) -> GroupId {
        self.0.add(Group::default())
    }

    /// The smaller group always follows the larger, so this takes few steps.
    pub fn leader(&self, mut id: GroupId) -> GroupId {
        while let Some(leader) = self.0[id].leader {
            id = leader;
        }
        id
    }

    pub fn get(&self, id: GroupId) -> &Group {
        &self.0[self.leader(id)]
    }

    pub fn get_mut(&mut self, id: GroupId) -> &mut Group {
        let leader = self.leader(id);
        &mut self.0[leader]
    }

    pub fn leaders(&self) -> impl Iterator<Item = (GroupId, &Group)> {
        self.0.iter().filter(|(_, group)| group.leader.is_none())
    }

    pub fn part(&mut self, id: GroupId, index: usize) -> GroupId {
        while self.get(id).parts.len() <= index {
            let part = self.add();
            self.get_mut(id).parts.push(part);
        }
        self.get(id).parts[index]
    }

    /// If two arrays may meet, so may their items. So this joins the groups' parts too.
    pub fn join(&mut self, one: GroupId, other: GroupId) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let mut pair = [one, other].map(|id| self.leader(id));
            pair.sort_by_key(|&id| self.0[id].followers);
            let [smaller, larger] = pair;
            if smaller == larger {
                continue;
            }
            let follower = Group { leader: Some(larger), ..Group::default() };
            let old = std::mem::replace(&mut self.0[smaller], follower);
            let both = &mut self.0[larger];
            both.makers.extend(old.makers);
            both.functions.extend(old.functions);
            both.is_foreign |= old.is_foreign;
            both.is_made_a_string |= old.is_made_a_string;
            both.has_item_assigned |= old.has_item_assigned;
            both.is_compared |= old.is_compared;
            both.is_kept |= old.is_kept;
            both.followers += old.followers + 1;
            pending.extend(both.parts.iter().copied().zip(old.parts.iter().copied()));
            both.parts.extend(old.parts.iter().skip(both.parts.len()));
        }
    }
}
