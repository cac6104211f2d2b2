//! Net graphs as the undirected, integer-labelled graphs that gSpan programs read.

use crate::net::Net;

#[derive(Default)]
pub(crate) struct Encoder {}

impl Encoder {
    pub fn write_nets(&mut self, _: &[Net], _: &mut Vec<u8>) {
        unimplemented!()
    }
}
