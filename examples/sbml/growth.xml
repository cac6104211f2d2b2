<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="growth" name="Growth signal">
    <listOfCompartments>
      <compartment id="cell" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="MEK" name="MEK" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MEK_P" name="MEK-P" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="Raf_P" name="Raf-P" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="PP2A" name="PP2A" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ERK" name="ERK" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ERK_P" name="ERK-P" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MKP3" name="MKP3" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="Fos" name="Fos" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfReactions>
      <reaction id="activate_MEK" name="activate MEK" reversible="false">
        <listOfReactants><speciesReference species="MEK" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MEK_P" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="Raf_P"/></listOfModifiers>
      </reaction>
      <reaction id="deactivate_MEK" name="deactivate MEK" reversible="false">
        <listOfReactants><speciesReference species="MEK_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MEK" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="PP2A"/></listOfModifiers>
      </reaction>
      <reaction id="activate_ERK" name="activate ERK" reversible="false">
        <listOfReactants><speciesReference species="ERK" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="ERK_P" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MEK_P"/></listOfModifiers>
      </reaction>
      <reaction id="deactivate_ERK" name="deactivate ERK" reversible="false">
        <listOfReactants><speciesReference species="ERK_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="ERK" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MKP3"/></listOfModifiers>
      </reaction>
      <reaction id="make_Fos" name="make Fos" reversible="false">
        <listOfProducts><speciesReference species="Fos" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="ERK_P"/></listOfModifiers>
      </reaction>
      <reaction id="degrade_Fos" name="degrade Fos" reversible="false">
        <listOfReactants><speciesReference species="Fos" stoichiometry="1" constant="true"/></listOfReactants>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
