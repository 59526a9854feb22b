//! Counts the memory that decoding takes, and stops at a limit. Three bytes of a file can stand for fifty in memory.
//!
//! [`Metered`] wraps each of serde's roles and changes nothing that passes through, so the format is bincode's alone.

use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, SeqAccess, VariantAccess, Visitor};
use std::{cell::Cell, fmt};

/// What the allocator adds to a list. An empty list pays it too, for the box or the name beside it.
const LIST_BYTES: u64 = 32;
/// serde reserves no more than this in advance. A longer list grows by doubling, so it may take twice its size.
const RESERVED_BYTES: u64 = 1 << 20;

/// The bytes that are left, or `None` once they have run out.
pub type Meter = Cell<Option<u64>>;

/// A seed, a deserializer, a visitor or an accessor whose lists are paid for from the meter.
pub struct Metered<'m, T> {
    inner: T,
    meter: &'m Meter,
    /// The length that the file claims, for a list.
    length: Option<u64>,
}

impl<'m, T> Metered<'m, T> {
    pub fn new(inner: T, meter: &'m Meter) -> Self {
        Metered { inner, meter, length: None }
    }

    #[inline]
    fn pay<E: Error>(&self, bytes: u64) -> Result<(), E> {
        self.meter.set(self.meter.get().and_then(|left| left.checked_sub(bytes)));
        self.meter.get().map(drop).ok_or_else(|| E::custom("out of memory"))
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Metered<'_, S> {
    type Value = S::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        self.inner.deserialize(Metered::new(deserializer, self.meter))
    }
}

/// Methods that take a visitor last. `$wrap` gives the visitor to pass on.
macro_rules! forward {
    ($wrap:expr; $($method:ident($($name:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value, Self::Error> {
            self.inner.$method($($name,)* $wrap(visitor, self.meter))
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Metered<'_, D> {
    type Error = D::Error;

    forward! { |visitor, _| visitor;
        deserialize_bool() deserialize_u8() deserialize_u32() deserialize_i64() deserialize_str()
    }
    forward! { Metered::new;
        deserialize_any()
        deserialize_option()
        deserialize_tuple(length: usize)
        deserialize_newtype_struct(name: &'static str)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
    forward! { |inner, meter| Metered { inner, meter, length: Some(0) }; deserialize_seq() }

    // The format has none of these, and bincode refuses `deserialize_any`.
    serde::forward_to_deserialize_any! {
        i8 i16 i32 u16 u64 f32 f64 char string bytes byte_buf unit unit_struct tuple_struct map identifier
        ignored_any
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Metered<'_, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.inner.expecting(f)
    }

    fn visit_none<E: Error>(self) -> Result<V::Value, E> {
        self.inner.visit_none()
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Value, D::Error> {
        self.inner.visit_some(Metered::new(deserializer, self.meter))
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Value, D::Error> {
        self.inner.visit_newtype_struct(Metered::new(deserializer, self.meter))
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, access: A) -> Result<V::Value, A::Error> {
        if self.length.is_some() {
            self.pay(LIST_BYTES)?;
        }
        let length = self.length.and(access.size_hint()).map(|length| length as u64);
        self.inner.visit_seq(Metered { inner: access, meter: self.meter, length })
    }

    #[inline]
    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<V::Value, A::Error> {
        self.inner.visit_enum(Metered::new(access, self.meter))
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Metered<'_, A> {
    type Error = A::Error;

    /// An element is paid for once it is read, so a false length is damage, and not a limit.
    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, A::Error> {
        let element = self.inner.next_element_seed(Metered::new(seed, self.meter))?;
        if let (Some(_), Some(length)) = (&element, self.length) {
            let size = size_of::<S::Value>() as u64;
            self.pay(if length.saturating_mul(size) > RESERVED_BYTES { 2 * size } else { size })?;
        }
        Ok(element)
    }

    fn size_hint(&self) -> Option<usize> {
        self.inner.size_hint()
    }
}

impl<'de, 'm, A: EnumAccess<'de>> EnumAccess<'de> for Metered<'m, A> {
    type Error = A::Error;
    type Variant = Metered<'m, A::Variant>;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self::Variant), A::Error> {
        self.inner.variant_seed(seed).map(|(tag, variant)| (tag, Metered::new(variant, self.meter)))
    }
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for Metered<'_, A> {
    type Error = A::Error;

    fn unit_variant(self) -> Result<(), A::Error> {
        self.inner.unit_variant()
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, A::Error> {
        self.inner.newtype_variant_seed(Metered::new(seed, self.meter))
    }

    forward! { Metered::new; tuple_variant(length: usize) struct_variant(fields: &'static [&'static str]) }
}
