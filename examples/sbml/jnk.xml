<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="jnk" name="JNK cascade">
    <listOfCompartments>
      <compartment id="cell" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="MKK7" name="MKK7" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MKK7_P" name="MKK7-P" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MLK3" name="MLK3" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="PP2C" name="PP2C" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="JNK" name="JNK" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="JNK_P" name="JNK-P" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MKP7" name="MKP7" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfReactions>
      <reaction id="activate_MKK7" name="activate MKK7" reversible="false">
        <listOfReactants><speciesReference species="MKK7" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MKK7_P" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MLK3"/></listOfModifiers>
      </reaction>
      <reaction id="deactivate_MKK7" name="deactivate MKK7" reversible="false">
        <listOfReactants><speciesReference species="MKK7_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="MKK7" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="PP2C"/></listOfModifiers>
      </reaction>
      <reaction id="activate_JNK" name="activate JNK" reversible="false">
        <listOfReactants><speciesReference species="JNK" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="JNK_P" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MKK7_P"/></listOfModifiers>
      </reaction>
      <reaction id="deactivate_JNK" name="deactivate JNK" reversible="false">
        <listOfReactants><speciesReference species="JNK_P" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="JNK" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="MKP7"/></listOfModifiers>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
