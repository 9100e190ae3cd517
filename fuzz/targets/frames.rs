//! No bytes make a node panic or send a NaN. Random bytes seldom have a good CRC, so each line of the
//! input is sent both as it is and as a sealed frame.

#![no_main]

use std::collections::VecDeque;
use std::convert::Infallible;

use betaline_node::message::{Downlink, Uplink};
use betaline_node::{Board, Node, RamFlash, frame};

#[derive(Default)]
struct Link(VecDeque<u8>, Vec<u8>);

impl embedded_io::ErrorType for Link {
    type Error = Infallible;
}

impl embedded_io::Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        Ok(std::io::Read::read(&mut self.0, buffer).unwrap())
    }
}

impl embedded_io::Write for Link {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.1.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

impl Board for Link {}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    frame::decode::<Downlink>(&mut bytes.to_vec()).ok();
    let mut link = Link::default();
    for message in bytes.split(|&byte| byte == b'\n').take(6) {
        let plain = [&[frame::VERSION], message].concat();
        let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&plain).to_le_bytes();
        link.0.extend([message, &[0], &cobs::encode_vec(&[&plain[..], &checksum].concat()), &[0]].concat());
    }
    let mut node = Node::new(RamFlash::new(vec![0xff; 1 << 15]), 0..1 << 15).unwrap();
    let Ok(()) = node.start(&mut link);
    while let Ok(true) = node.poll(&mut link) {}
    for reply in link.1.split_mut(|&byte| byte == 0).filter(|reply| !reply.is_empty()) {
        assert!(reply.len() < 51);
        if let reply @ (Uplink::Status(_) | Uplink::Accepted(_)) = frame::decode(reply).unwrap() {
            assert!(!format!("{reply:?}").contains("NaN"), "{reply:?}");
        }
    }
});
