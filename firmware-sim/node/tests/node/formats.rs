//! The bytes that users keep. `stored/` holds those of format 1, which must never be written anew.

use betaline_core::distribution::Distribution;
use betaline_core::model::{Input, Model};
use betaline_core::monitor::{Config, Finding, Memory, Minute, Observation, Quantity};
use betaline_core::updating::{Hole, Reading};
use betaline_node::frame::{self, FrameError};
use betaline_node::message::{Downlink, Refusal, Uplink};

use crate::bench::*;

const TICK: [u8; 10] = [9, 1, 2, 172, 2, 222, 254, 192, 118, 0];
const OBSERVE: [u8; 32] = [
    3, 1, 1, 6, 7, 136, 141, 32, 3, 1, 3, 160, 65, 1, 1, 1, 1, 2, 63, 1, 3, 128, 63, 1, 1, 6, 63, 53, 157,
    72, 12, 0,
];
const HELLO: [u8; 10] = [2, 1, 7, 1, 7, 155, 28, 135, 30, 0];
const LATER: [u8; 9] = [8, 2, 2, 1, 104, 95, 244, 185, 0];

/// Bytes by hand from docs/node-formats.md; the CRC is Python's `zlib.crc32`.
#[test]
fn frames_have_the_specified_bytes() {
    assert_eq!(encoded(&Downlink::Tick(Minute(300))), TICK);
    let spot = observe(7, 1.0, Quantity::Chloride { depth: 20.0 }, spot(0.5), false);
    assert_eq!(encoded(&spot), OBSERVE);
    assert_eq!(encoded(&Uplink::Hello { is_configured: true, last_sequence: 7 }), HELLO);
}

#[test]
fn each_model_keeps_its_number() {
    let names = [
        "carbonation",
        "carbonation-acc",
        "chloride",
        "flexure",
        "anchor",
        "chloride-cracked",
        "carbonation-rate",
        "chloride-rate",
        "ageing-slab",
        "shear",
    ];
    for (number, name) in (0u8..).zip(names) {
        let model = Model::from_name(name).unwrap();
        assert_eq!(postcard::to_slice(&model, &mut [0; 4]).unwrap(), [number]);
        assert_eq!(postcard::from_bytes(&[number]), Ok(model));
    }
    assert!(postcard::from_bytes::<Model>(&[100]).is_err());
}

#[test]
fn the_longest_status_fits_51_bytes() {
    let mut status = Bench::with(config()).status(&depth(1, 20.0, 14.0));
    (status.minute, status.accepted, status.faults.rejected, status.faults.corrupt) =
        (Minute(u32::MAX), u32::MAX, u16::MAX, u16::MAX);
    assert!(encoded(&Uplink::Status(status)).len() <= 51, "{}", encoded(&Uplink::Status(status)).len());
}

fn profile() -> Finding {
    Finding::Profile(
        Hole::fit(&[(5.0, 2.0), (15.0, 1.0), (25.0, 0.4), (35.0, 0.1), (50.0, 0.05)], 0.0, 0.0).unwrap(),
    )
}

#[test]
fn an_accepted_profile_fits_51_bytes() {
    let observation = Observation::new(u32::MAX, Minute(u32::MAX), Quantity::ChlorideFront, profile());
    assert!(encoded(&Uplink::Accepted(observation)).len() <= 51);
}

#[test]
fn a_full_memory_is_stored_and_opens_again() {
    let typical = |input: &Input| {
        let mean = input.default.unwrap_or(input.typical);
        Distribution::normal(mean, 0.1 * mean).unwrap()
    };
    let inputs: Vec<Distribution<f64>> = Model::Chloride.inputs().iter().map(typical).collect();
    let mut bench = Bench::with(Config::new(Model::Chloride, &inputs, 80.0, 1.3).unwrap());
    // Late and large numbers take the most bytes.
    let mut sequence = u32::MAX / 2;
    for age in [10.0, 25.0, 40.0, 60.0, 90.0] {
        let mut findings = vec![(Quantity::Temperature, spot(10.0))];
        for step in 1..=64 {
            let value = 1.5 * step as f32;
            for reading in [Reading::Exactly(value), Reading::Above(value), Reading::Below(value)] {
                findings.extend(
                    [Quantity::Cover, Quantity::ChlorideFront].map(|of| (of, Finding::Survey(reading))),
                );
            }
        }
        findings
            .extend([10.0, 20.0, 30.0].map(|depth| (Quantity::Chloride { depth }, spot(age / depth / 9.0))));
        let other_meter = Finding::Spot { reading: Reading::Exactly(44.0), error_sd: 3.0, standing_sd: 1.0 };
        findings.extend([
            (Quantity::Cover, spot(45.0)),
            (Quantity::Cover, other_meter),
            (Quantity::ChlorideFront, profile()),
        ]);
        for (quantity, finding) in findings {
            sequence += 1;
            let reply = bench.send(&observe(sequence, age, quantity, finding, true));
            assert!(matches!(reply, Uplink::Accepted(_)), "{reply:?} to {finding:?}");
        }
    }
    let tick = Downlink::Tick(Minute::at_age(90.0));
    assert_eq!(bench.restarted().status(&tick).beta, bench.status(&tick).beta);
}

/// Bytes by hand from docs/node-formats.md, with every list full and every varint at its longest.
#[test]
fn the_longest_memory_fits_a_page_of_2_kib() {
    /// The record's header, the version, the configuration's CRC and the two counts of faults.
    const BEFORE_MEMORY: usize = 12 + 1 + 5 + 6;
    let floats = |count: usize| 1f32.to_le_bytes().repeat(count);
    let varints = |count: usize| [255, 255, 255, 255, 15].repeat(count);
    // They have 28 bits.
    let fingerprints = [255, 255, 255, 127].repeat(16);
    let reading = Observation::new(u32::MAX, Minute(u32::MAX), Quantity::Chloride { depth: 1.0 }, profile());
    let observation = postcard::to_slice(&Some(reading), &mut [0; 64]).unwrap().to_vec();
    let sample =
        |bins: u8| [floats(27), vec![0, 255, 255, 15, 0, bins], [16, 0].repeat(bins.into())].concat();
    let group = |depth: Vec<u8>| [depth, floats(2), vec![0], floats(4)].concat();
    let memory = |bins: u8, campaigns: u8, groups: u8| {
        let campaign = [floats(1), sample(bins), vec![1], floats(1)].concat();
        let covers = [sample(bins), vec![2], group(vec![0]).repeat(2)].concat();
        let fronts = [
            vec![campaigns],
            campaign.repeat(campaigns.into()),
            vec![9],
            floats(9 + 3 + 3),
            vec![1],
            floats(34),
        ];
        let spot = [vec![groups], group([vec![1], floats(1)].concat()).repeat(groups.into())].concat();
        let order = [varints(5), observation.clone(), fingerprints.clone()].concat();
        [varints(1), observation.clone(), vec![4, 0], covers, fronts.concat(), spot, floats(9), order]
            .concat()
    };
    let longest = memory(60, 4, 12);
    let read: Memory = postcard::from_bytes(&longest).unwrap();
    assert_eq!(postcard::to_slice(&read, &mut [0; 2048 - BEFORE_MEMORY]).unwrap(), longest);
    for longer in [memory(61, 4, 12), memory(60, 5, 12), memory(60, 4, 13)] {
        assert!(postcard::from_bytes::<Memory>(&longer).is_err());
    }
}

#[test]
fn a_frame_of_a_later_version_is_refused_as_such() {
    assert_eq!(frame::decode::<Downlink>(&mut { LATER }[..LATER.len() - 1]), Err(FrameError::Unknown));
    assert_eq!(Bench::blank().send_bytes(&LATER), [Uplink::Refused(Refusal::Unknown)]);
}

#[test]
fn a_stored_configuration_and_a_stored_flash_open_whole() {
    let mut fresh = Bench::blank();
    assert!(matches!(fresh.send_bytes(include_bytes!("stored/config-1.node"))[..], [Uplink::Status(_)]));
    // The flash is of `varied` at 3.3, 6.6, … years. Of its two bounds it kept only the central age.
    let kept = [(1, 3.3), (3, 9.9), (2, 13.19), (4, 13.2), (2, 13.21), (5, 16.5), (6, 19.8), (7, 23.1)];
    for (sequence, (kind, age)) in (1..).zip(kept) {
        let Downlink::Observe { mut observation, has_more } = varied(kind, age) else { panic!() };
        observation.sequence = sequence;
        assert!(matches!(fresh.send(&Downlink::Observe { observation, has_more }), Uplink::Accepted(_)));
    }
    let mut stored = Bench::boot(Flash::new(include_bytes!("stored/flash-1.bin").to_vec()));
    assert_eq!(stored.hello, Uplink::Hello { is_configured: true, last_sequence: 8 });
    let tick = Downlink::Tick(Minute::at_age(30.0));
    let betaline_node::message::Figure::Is(wanted) = fresh.status(&tick).beta_at_design_life else {
        panic!()
    };
    assert_figure(stored.status(&tick).beta_at_design_life, wanted, 0.02);
    assert_eq!(stored.status(&Downlink::Configure { may_forget: false, config: config() }).accepted, 8);
}
