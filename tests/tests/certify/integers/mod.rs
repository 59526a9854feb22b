//! The steps that invert relations between integers: random specs of each shape against brute force, and sizes.

pub mod brute;
mod properties;
mod sizes;
