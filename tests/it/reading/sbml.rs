//! The translation of SBML.

use pspan::input::SbmlLabels;

use super::samples::SBML;
use super::{Folder, assert_passed_over, assert_reads, assert_refused};

const CORE: &str = "http://www.sbml.org/sbml/level3/version1/core";

/// A model of the species `a` and the reaction `r`, with `reaction` as its content on line 2, and `rest` after it.
fn model(reaction: &str, rest: &str) -> String {
    format!(
        "<sbml xmlns='{CORE}' level='3'><model><listOfSpecies><species id='a'/></listOfSpecies>\n\
         <listOfReactions><reaction id='r'>{reaction}</reaction></listOfReactions>{rest}</model></sbml>"
    )
}

fn reactant(attributes: &str) -> String {
    format!("<listOfReactants><speciesReference species='a' {attributes}/></listOfReactants>")
}

fn weights_and_warnings(text: String) -> (Vec<u64>, Vec<String>) {
    let (nets, report) = Folder::new().with("a.xml", text).read().unwrap();
    (nets[0].arcs.iter().map(|arc| arc.weight).collect(), report.warnings)
}

#[test]
fn species_and_reactions_are_labelled_by_name_or_else_by_id() {
    assert_reads("model", SBML, "brew(-2*beans,+café) serve(-café)");
}

#[test]
fn repeats_add_up_but_not_for_modifiers_and_the_sides_never_cancel() {
    let products = reactant("").replace("Reactants", "Products");
    let modifiers = "<listOfModifiers><modifierSpeciesReference species='a'/></listOfModifiers>".repeat(2);
    let reaction = [reactant("stoichiometry='2'"), reactant(""), products, modifiers].concat();
    assert_reads("a.xml", model(&reaction, ""), "r(-3*a,+a,?a)");
}

#[test]
fn a_whole_stoichiometry_is_the_weight_however_it_is_spelt() {
    for (text, weights) in [("2.000", vec![2]), ("1e3", vec![1000]), (" +4 ", vec![4]), ("0", vec![]), ("-0.0", vec![])]
    {
        assert_eq!(weights_and_warnings(model(&reactant(&format!("stoichiometry='{text}'")), "")), (weights, vec![]));
    }
}

#[test]
fn any_other_stoichiometry_is_one_with_a_warning() {
    let named = reactant("id='n' stoichiometry='0' constant='false'");
    let equation = "<listOfRules><algebraicRule><math xmlns='urn:math'><apply><ci> n </ci></apply></math></algebraicRule></listOfRules>";
    let event = "<listOfEvents><event><listOfEventAssignments><eventAssignment variable='n'/></listOfEventAssignments></event></listOfEvents>";
    for (reaction, rest) in [
        (reactant("stoichiometry='2.5'"), ""),
        (reactant("stoichiometry='-2'"), ""),
        (reactant("stoichiometry='NaN'"), ""),
        (reactant("stoichiometry='INF'"), ""),
        (reactant("stoichiometry='2'><stoichiometryMath/></speciesReference><notes"), ""),
        (named.clone(), "<listOfRules><assignmentRule variable='n'/></listOfRules>"),
        (named.clone(), "<listOfRules><rateRule variable='n'/></listOfRules>"),
        (named.clone(), "<listOfInitialAssignments><initialAssignment symbol='n'/></listOfInitialAssignments>"),
        (named.clone(), event),
        (named, equation),
    ] {
        let (weights, warnings) = weights_and_warnings(model(&reaction, rest));
        assert_eq!(weights, [1], "{reaction}{rest}");
        assert!(matches!(&warnings[..], [one] if one.contains("1 stoichiometry") && one.contains("a.xml:2: ")));
    }
    let constant = reactant("id='n' stoichiometry='3' constant='true'");
    assert_eq!(weights_and_warnings(model(&constant, equation)), (vec![3], vec![]));
}

#[test]
fn repeats_are_added_up_before_they_are_judged() {
    let sum = |terms: &[&str]| {
        let reaction: String = terms.iter().map(|term| reactant(&format!("stoichiometry='{term}'"))).collect();
        let (weights, warnings) = weights_and_warnings(model(&reaction, ""));
        (weights[0], warnings.len())
    };
    assert_eq!([sum(&["0.5", "0.5"]), sum(&["1.5", "2.5"]), sum(&["0.1"; 30])], [(1, 0), (4, 0), (3, 0)]);
    assert_eq!([sum(&["2", "0.5"]), sum(&["0.25", "0.5"]), sum(&["2.000001"])], [(1, 1); 3]);
}

#[test]
fn math_that_is_only_a_number_is_that_number() {
    for (math, weight, warnings) in [
        ("<cn> 2 </cn>", 2, 0),
        ("<cn type='rational'>6<sep/>2</cn>", 3, 0),
        ("<cn type='e-notation'>1.5<sep/>1</cn>", 15, 0),
        ("<semantics><cn type='integer'>4</cn><annotation>four</annotation></semantics>", 4, 0),
        ("<cn type='rational'>5<sep/>2</cn>", 1, 1),
        ("<cn type='integer' base='2'>10</cn>", 1, 1),
        ("<apply><times/><cn>2</cn><ci>n</ci></apply>", 1, 1),
    ] {
        let content = format!(
            "><stoichiometryMath><math xmlns='urn:math'>{math}</math></stoichiometryMath></speciesReference><notes"
        );
        let (weights, said) = weights_and_warnings(model(&reactant(&content), ""));
        assert_eq!((weights, said.len()), (vec![weight], warnings), "{math}");
    }
}

#[test]
fn a_species_may_be_declared_twice_only_alike() {
    let again =
        |attributes| model(&reactant(""), &format!("<listOfSpecies><species id='a' {attributes}/></listOfSpecies>"));
    assert_reads("a.xml", again(""), "r(-a)");
    for attributes in ["name='other'", "compartment='cell'"] {
        assert_refused("a.xml:2", again(attributes), "two species have the id \"a\"");
    }
}

#[test]
fn ids_or_compartments_tell_apart_species_of_one_name() {
    let rest = "<listOfSpecies><species id='in' name='salt' compartment='c'/><species id='out' name='salt' compartment='e'/>\
                </listOfSpecies><listOfCompartments><compartment id='c' name='cell'/></listOfCompartments>";
    let text = model("", rest).replace("id='r'", "id='r' name='pump'");
    let folder = Folder::new().with("a.xml", &text).with("b.xml", &text);
    let read = |labels| {
        let (nets, report) = folder.read_with(&[""], |options| options.sbml_labels = labels).unwrap();
        let labels =
            nets[0].places.iter().map(|place| place.label.as_str()).chain([nets[0].transitions[0].label.as_str()]);
        (labels.collect::<Vec<_>>().join(", "), report.warnings)
    };
    assert_eq!(read(SbmlLabels::Ids), ("a, in, out, r".into(), vec![]));
    assert_eq!(read(SbmlLabels::Compartments), ("a, salt [cell], salt [e], pump".into(), vec![]));
    let warning = "two species have one label (--sbml-labels compartments or ids tells them apart) in 2 models, \
                   such as a.xml:2: \"in\" and \"out\" are both \"salt\"";
    assert_eq!(read(SbmlLabels::Names), ("a, salt, salt, pump".into(), vec![warning.into()]));

    let mut convert = assert_cmd::cargo::cargo_bin_cmd!("pspan");
    let output = convert.args(["convert", "-", "--sbml-labels", "compartments"]).write_stdin(text).unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("salt [cell]"));
}

#[test]
fn annotations_kinetic_laws_and_packages_are_not_taken_for_the_model() {
    let species = "<listOfSpecies><species id='b'/></listOfSpecies>";
    let rest = format!("<annotation>{species}</annotation>{}", species.replacen('>', " xmlns='urn:layout'>", 1));
    let text = model(&format!("{}<kineticLaw>{}</kineticLaw>", reactant(""), reactant("")), &rest);
    assert_reads("a.xml", text.replace("id='r'", "id='r' xmlns:x='urn:x' x:name='other'"), "r(-a)");
}

#[test]
fn the_core_may_have_a_prefix() {
    let text = format!(
        "<s:sbml xmlns:s='{CORE}' s:level='3'><s:model><s:listOfReactions><s:reaction s:id='r'/></s:listOfReactions>\
         </s:model></s:sbml>"
    );
    assert_reads("a.xml", text, "r()");
}

#[test]
fn what_comp_and_qual_hold_is_left_out_with_a_warning() {
    for package in ["comp", "qual"] {
        let list = format!("<x:list xmlns:x='http://www.sbml.org/sbml/level3/version1/{package}/version1'/>");
        let warning =
            format!("left out what the SBML package `{package}` holds in 1 file: a.xml:2: only the core is read");
        assert_eq!(weights_and_warnings(model(&reactant(""), &list)), (vec![1], vec![warning]));
        assert_passed_over("a.xml:1", format!("<sbml xmlns='{CORE}'><model>{list}</model></sbml>"), package);
    }
}

#[test]
fn a_bad_model_is_named_with_its_line() {
    for (text, cause) in [
        (model(&reactant("").replace("'a'", "'x'"), ""), "unknown species \"x\""),
        (model(&reactant("stoichiometry='two'"), ""), "not a number"),
        (model(&reactant("stoichiometry='1e30'"), ""), "above the limit"),
        (model("", "").replace("id='r'", ""), "has no `id`"),
        (model(&"<notes>".repeat(300), ""), "limit of 256 levels"),
    ] {
        assert_refused("a.xml:2", text, cause);
    }
    assert_refused("a.xml:1", model("", "").replace("id='r'", "id='a'"), "two nodes have the id \"a\"");
    assert_refused("a.xml:1", model("", "").replace("level='3'", "level='1'"), "level 1 is not read");
    assert_passed_over("a.xml:1", "<sbml level='2'><model/></sbml>", "no reaction");
}
