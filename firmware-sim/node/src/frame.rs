//! A frame is COBS(version, postcard message, CRC-32) and a closing zero.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The version of the messages.
pub const VERSION: u8 = 1;
/// No frame is longer.
pub const LONGEST: usize = 1024;

/// The CRC of zip and Ethernet, without its table of 1 kB.
pub(crate) const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// Why a frame was not made or not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum FrameError {
    /// It does not fit its buffer.
    TooLong,
    /// Its COBS or its CRC is wrong; have it sent again.
    Corrupt,
    /// It is whole, but of another version or no known message; update the older end.
    Unknown,
}

/// Writes a frame at the start of `buffer`, which needs twice its length.
pub fn encode<'b>(message: &impl Serialize, buffer: &'b mut [u8]) -> Result<&'b [u8], FrameError> {
    let (frame, plain) = buffer.split_at_mut(buffer.len() / 2);
    let length = postcard::to_slice(&(VERSION, message), plain).map_err(|_| FrameError::TooLong)?.len();
    seal(plain, length, frame)
}

fn seal<'b>(plain: &mut [u8], length: usize, frame: &'b mut [u8]) -> Result<&'b [u8], FrameError> {
    let checksum = CRC.checksum(&plain[..length]).to_le_bytes();
    plain.get_mut(length..length + 4).ok_or(FrameError::TooLong)?.copy_from_slice(&checksum);
    let end = cobs::try_encode(&plain[..length + 4], frame).map_err(|_| FrameError::TooLong)?;
    *frame.get_mut(end).ok_or(FrameError::TooLong)? = 0;
    Ok(&frame[..=end])
}

/// Reads the bytes between two zeros, and overwrites them.
pub fn decode<T: DeserializeOwned>(frame: &mut [u8]) -> Result<T, FrameError> {
    match postcard::take_from_bytes(open(frame)?) {
        Ok((message, [])) => Ok(message),
        _ => Err(FrameError::Unknown),
    }
}

/// The message's bytes, once the frame has been checked.
pub(crate) fn open(frame: &mut [u8]) -> Result<&[u8], FrameError> {
    let length = cobs::decode_in_place(frame).map_err(|_| FrameError::Corrupt)?;
    match frame[..length].split_last_chunk() {
        Some((plain, checksum)) if !plain.is_empty() && CRC.checksum(plain).to_le_bytes() == *checksum => {
            plain.strip_prefix(&[VERSION]).ok_or(FrameError::Unknown)
        }
        _ => Err(FrameError::Corrupt),
    }
}
