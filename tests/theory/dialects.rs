//! Radii, upward commas and irrationals.

use fjs::Factor;

use crate::*;

#[test]
fn the_standard_and_the_original_first_differ_at_35617() {
    let (standard, original) = (Dialect::standard(), Dialect::original());
    assert_eq!((5..40_000_u64).find(|&n| standard.comma(n) != original.comma(n)), Some(35617));
}

#[test]
fn an_upward_number_always_raises() {
    assert_named(&Dialect::standard().upward(), "5/4", "M3_5");
    assert_named(&Dialect::standard().upward(), "77/64", "m3^11_7");
    for dialect in [Dialect::standard().upward(), Dialect::neutral().upward()] {
        // The last prime is so near a power of two that floating point cannot tell that its comma
        // lowers.
        let numbers = (5..2000).chain([u64::MAX - 58]);
        for comma in numbers.filter_map(|number| dialect.comma(number)) {
            assert!(comma.ratio().map_or(comma.cents() > 0.0, |ratio| ratio > Ratio::UNISON));
        }
    }
}

#[test]
fn a_comma_as_large_as_the_radius_is_too_large() {
    let shift =
        |radius: &str| Dialect::with_radius(radius).unwrap().comma(5).unwrap().fifth_shift();
    assert_eq!(["81/80", "sqrt(6561/6400)", "21.506c"].map(shift), [-8.0; 3]);
    assert_eq!(["810000000000001/800000000000000", "21.507", "21.507 cents"].map(shift), [4.0; 3]);
}

#[test]
fn a_radius_too_small_is_refused_and_the_smallest_always_ends() {
    for radius in ["0", "-5", "−5c", "0.9c", "1/1", "63/65", "2001/2000", "sqrt(1/2)", "nan", ""]
    {
        assert!(Dialect::with_radius(radius).is_err(), "{radius}");
    }
    let narrow = Dialect::with_radius("1c").unwrap();
    for comma in (5..5000_u64).filter_map(|number| narrow.comma(number)) {
        assert!(comma.cents().abs() < 1.0 && comma.fifth_shift().abs() <= 333.0);
    }
}

#[test]
fn a_dialect_is_written_as_it_is_read() {
    for text in ["standard", "flora, upward", "neutral", "radius 36/35", "radius 50c, upward"] {
        assert_eq!(text.parse::<Dialect>().unwrap().to_string(), text);
    }
    let same = [("Upward", "standard, upward"), ("radius √(33/31)", "original")];
    for (text, name) in same {
        assert_eq!(text.parse::<Dialect>().unwrap().to_string(), name);
    }
    for text in ["", "neutral, downward", "neutral, radius 36/35", "radius"] {
        assert!(text.parse::<Dialect>().is_err(), "{text}");
    }
}

#[test]
fn irrationals_are_exact_symbols() {
    let ratio = |text: &str| text.parse::<Ratio>().unwrap();
    assert_eq!(["3φ/4", "3·φ/4", "phi^2*3/(4*ϕ)"].map(ratio), ["3*phi/4"; 3].map(ratio));
    assert_eq!(format!("{0} {0:#}", ratio("phi^2/tau")), "phi^2/(2*pi) φ²/(2·π)");
    assert_eq!(ratio("3*e").primes().collect::<Vec<_>>(), [(3, 1)]);
    assert_eq!(Dialect::standard().comma(Factor::E).unwrap().to_string(), "3*e/8");
    assert_eq!("5,tau-phi^2".parse::<Accidental>().unwrap().mark(Style::Minus), "5,π−φ,φ");
    for root in ["sqrt(2)", "2^(1/2)", "2^0.5", "√5/2", "2e", "pie"] {
        assert!(root.parse::<Ratio>().is_err(), "{root}");
    }
}

/// φ^n is the nth Lucas number, less (−1/φ)^n.
#[test]
fn irrationals_too_close_for_floating_point_are_told_apart() {
    assert!("phi^60/3461452808002".parse::<Ratio>().unwrap() < Ratio::UNISON);
    assert!("phi^61/5600748293801".parse::<Ratio>().unwrap() > Ratio::UNISON);
}

#[test]
fn a_small_e_in_a_key_may_be_the_note() {
    let key = |text: &str| text.parse::<fjs::KeySignature>().unwrap();
    assert_eq!([key("F5, e-5"), key("F5,e5")], [key("F5 E-5"), key("F5 E5")]);
    assert_eq!(key("F5,e Abφ"), key("F^e,5 Ab^phi"));
}
