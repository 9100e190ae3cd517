//! Reads [`Campaigns`] one at a time and straight into their place, since a node's stack has no room for copies.

use core::fmt;

use serde::de::{DeserializeSeed, Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Campaign, Campaigns};

const FIELDS: &[&str] = &[
    "all",
    "pooled",
    "hidden",
    "outlier",
    "has_fronts",
    "critical_at_bar",
    "surface",
    "convection",
    "initial",
];

/// For formats that list a struct's fields in order.
pub struct InPlace<'a, T>(pub &'a mut T);

/// Not inlined, so that the copies of one field are off the stack before the next is read.
#[inline(never)]
pub fn read<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(
    fields: &mut A,
    place: &mut T,
) -> Result<(), A::Error> {
    *place = present(fields.next_element()?)?;
    Ok(())
}

pub fn present<T, E: Error>(field: Option<T>) -> Result<T, E> {
    field.ok_or_else(|| E::custom("a memory lacks a field"))
}

impl<'de, const AGES: usize, const BINS: usize> DeserializeSeed<'de>
    for InPlace<'_, Campaigns<f32, AGES, BINS>>
{
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_struct("Campaigns", FIELDS, self)
    }
}

impl<'de, const AGES: usize, const BINS: usize> Visitor<'de> for InPlace<'_, Campaigns<f32, AGES, BINS>> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("surveys of a front")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let (campaigns, fields) = (self.0, &mut fields);
        present(fields.next_element_seed(InPlace(&mut campaigns.all))?)?;
        read(fields, &mut campaigns.pooled)?;
        read(fields, &mut campaigns.hidden)?;
        read(fields, &mut campaigns.outlier)?;
        read(fields, &mut campaigns.has_fronts)?;
        read(fields, &mut campaigns.critical_at_bar)?;
        read(fields, &mut campaigns.surface)?;
        read(fields, &mut campaigns.convection)?;
        read(fields, &mut campaigns.initial)
    }
}

type List<const AGES: usize, const BINS: usize> = heapless::Vec<Campaign<f32, BINS>, AGES>;

impl<'de, const AGES: usize, const BINS: usize> DeserializeSeed<'de> for InPlace<'_, List<AGES, BINS>> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, const AGES: usize, const BINS: usize> Visitor<'de> for InPlace<'_, List<AGES, BINS>> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of surveys")
    }

    #[inline(never)]
    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        self.0.clear();
        while let Some(campaign) = list.next_element()? {
            self.0.push(campaign).map_err(|_| A::Error::custom("a memory has too many surveys"))?;
        }
        Ok(())
    }
}
