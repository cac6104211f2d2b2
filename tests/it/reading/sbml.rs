//! The translation of SBML.

use super::samples::SBML;
use super::{Folder, assert_broken, assert_passed_over, assert_reads};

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
        assert_broken("a.xml:2", text, cause);
    }
    assert_broken("a.xml:1", model("", "").replace("id='r'", "id='a'"), "two nodes have the id \"a\"");
    assert_broken("a.xml:1", model("", "").replace("level='3'", "level='1'"), "level 1 is not read");
    assert_passed_over("a.xml:1", "<sbml level='2'><model/></sbml>", "no reaction");
}
