//! What the kernel accepts and rejects, through its public interface alone.

mod affine;
mod conclusion;
mod define;
mod draft;
mod encoding;
mod int;
mod interval;
mod local;
mod logic;
mod oracle;
mod structure;
mod work;
