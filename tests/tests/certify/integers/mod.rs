//! The steps that invert relations between integers: random specs of each shape against brute force, and sizes.

mod brute;
mod properties;
mod sizes;
