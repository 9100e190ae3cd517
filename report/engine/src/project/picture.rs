//! Decodes a PNG or JPEG picture, and shrinks it to a logo.

use std::io::Cursor;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::logo::Logo;

const LONGEST_SIDE: usize = 8000;
/// Enough for 300 dpi in print.
const MOST_PIXELS: (usize, usize) = (600, 200);

pub struct Picture {
    width: usize,
    height: usize,
    /// Row by row: grey or red, green and blue, each with or without an opacity.
    bytes: Vec<u8>,
}

/// The error is the reason, in the decoder's words.
pub fn decode(file: &[u8]) -> Result<Picture, String> {
    match file {
        [0x89, b'P', b'N', b'G', ..] => png(file),
        [0xff, 0xd8, ..] => jpeg(file).map_err(|error| error.to_string().trim().to_owned()),
        _ => Err("it starts as neither a PNG nor a JPEG does".to_owned()),
    }
}

fn png(file: &[u8]) -> Result<Picture, String> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(|error| error.to_string())?;
    let (width, height) = (reader.info().width as usize, reader.info().height as usize);
    let size = reader.output_buffer_size().filter(|_| width.max(height) <= LONGEST_SIDE);
    let mut bytes = vec![0; size.ok_or(format!("it has {width} × {height} pixels"))?];
    reader.next_frame(&mut bytes).map_err(|error| error.to_string())?;
    Ok(Picture { width, height, bytes })
}

fn jpeg(file: &[u8]) -> Result<Picture, zune_jpeg::errors::DecodeErrors> {
    let options = DecoderOptions::default().set_max_width(LONGEST_SIDE).set_max_height(LONGEST_SIDE);
    let mut decoder =
        JpegDecoder::new_with_options(Cursor::new(file), options.jpeg_set_out_colorspace(ColorSpace::RGB));
    let bytes = decoder.decode()?;
    let (width, height) =
        decoder.dimensions().filter(|size| size.0 * size.1 > 0).ok_or("it has no pixels")?;
    Ok(Picture { width, height, bytes })
}

impl Picture {
    /// On a white ground. Each of its pixels is the mean of those that it covers.
    pub fn as_logo(&self) -> Logo {
        let scale = (MOST_PIXELS.0 as f64 / self.width as f64)
            .min(MOST_PIXELS.1 as f64 / self.height as f64)
            .min(1.0);
        let [width, height] =
            [self.width, self.height].map(|side| ((side as f64 * scale).round() as usize).max(1));
        let (channels, mut sums) =
            (self.bytes.len() / (self.width * self.height), vec![[0u32; 4]; width * height]);
        for (y, row) in self.bytes.chunks_exact(channels * self.width).enumerate() {
            for (x, pixel) in row.chunks_exact(channels).enumerate() {
                let opacity = if channels % 2 == 0 { u32::from(pixel[channels - 1]) } else { 255 };
                let sum = &mut sums[y * height / self.height * width + x * width / self.width];
                (0..3).for_each(|part| {
                    sum[part] +=
                        255 - (255 - u32::from(pixel[if channels < 3 { 0 } else { part }])) * opacity / 255
                });
                sum[3] += 1;
            }
        }
        let rgb = sums.iter().flat_map(|sum| [0, 1, 2].map(|part| (sum[part] / sum[3]) as u8)).collect();
        Logo { width: width as u32, height: height as u32, rgb }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jpeg_keeps_its_colours_and_a_broken_one_is_refused() {
        // Written by Pillow: red on the left, and blue on the right.
        let file = include_bytes!("../../tests/halves.jpg");
        let logo = decode(file).unwrap().as_logo();
        let ends = logo.rgb[..3].iter().chain(&logo.rgb[logo.rgb.len() - 3..]);
        assert_eq!((logo.width, logo.height), (32, 16));
        assert!(ends.zip([200, 30, 30, 20, 60, 160]).all(|(own, wanted)| own.abs_diff(wanted) <= 3));
        assert!(decode(&file[..100]).is_err());
    }

    #[test]
    fn a_large_picture_is_averaged_onto_white() {
        // Columns of black that are in turn opaque and clear.
        let bytes = (0..1200 * 100).flat_map(|pixel| [0, if pixel % 2 == 0 { 255 } else { 0 }]).collect();
        let logo = Picture { width: 1200, height: 100, bytes }.as_logo();
        assert_eq!((logo.width, logo.height, logo.rgb), (600, 50, vec![127; 600 * 50 * 3]));
    }
}
