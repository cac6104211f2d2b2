<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="stat" name="STAT signal">
    <listOfCompartments>
      <compartment id="cell" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="STAT" name="STAT" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="STAT_P" name="STAT-P" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="JAK" name="JAK" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="SHP2" name="SHP2" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="STAT_dimer" name="STAT dimer" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="SOCS" name="SOCS" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfReactions>
      <reaction id="activate_STAT" name="activate STAT" reversible="false">
        <listOfReactants><speciesReference species="STAT" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="STAT_P" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="JAK"/></listOfModifiers>
      </reaction>
      <reaction id="deactivate_STAT" name="deactivate STAT" reversible="false">
        <listOfReactants><speciesReference species="STAT_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="STAT" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="SHP2"/></listOfModifiers>
      </reaction>
      <reaction id="pair_STAT" name="pair STAT" reversible="false">
        <listOfReactants><speciesReference species="STAT_P" stoichiometry="2" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="STAT_dimer" stoichiometry="1" constant="true"/></listOfProducts>
      </reaction>
      <reaction id="make_SOCS" name="make SOCS" reversible="false">
        <listOfProducts><speciesReference species="SOCS" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="STAT_dimer"/></listOfModifiers>
      </reaction>
      <reaction id="degrade_SOCS" name="degrade SOCS" reversible="false">
        <listOfReactants><speciesReference species="SOCS" stoichiometry="1" constant="true"/></listOfReactants>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
