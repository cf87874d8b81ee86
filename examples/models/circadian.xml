<?xml version="1.0" encoding="UTF-8"?>
<!-- The equations and values of Scheper, Klinkenberg, Pennartz and van Pelt, "A mathematical model
     for the intracellular circadian rhythm generator" (1999), which is number 24 in BioModels. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="circadian" name="A circadian clock with a delay (Scheper and others, 1999)">
    <listOfCompartments>
      <compartment id="cell" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="M" name="mRNA" compartment="cell" initialConcentration="1"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="P" name="protein" compartment="cell" initialConcentration="1"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="rM" name="rate of transcription, per hour" value="1" constant="true"/>
      <parameter id="rP" name="rate of translation, per hour" value="1" constant="true"/>
      <parameter id="qM" name="decay of mRNA, per hour" value="0.21" constant="true"/>
      <parameter id="qP" name="decay of protein, per hour" value="0.21" constant="true"/>
      <parameter id="k" value="1" constant="true"/>
      <parameter id="n" value="2" constant="true"/>
      <parameter id="m" value="3" constant="true"/>
      <parameter id="tau" name="hours from mRNA to active protein" value="4" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="transcription" reversible="false">
        <listOfProducts>
          <speciesReference species="M" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="P"/></listOfModifiers>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><divide/>
            <apply><times/><ci>cell</ci><ci>rM</ci></apply>
            <apply><plus/><cn>1</cn>
              <apply><power/><apply><divide/><ci>P</ci><ci>k</ci></apply><ci>n</ci></apply>
            </apply>
          </apply>
        </math></kineticLaw>
      </reaction>
      <reaction id="translation" reversible="false">
        <listOfProducts>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="M"/></listOfModifiers>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>cell</ci><ci>rP</ci>
            <apply><power/>
              <apply>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/delay">delay</csymbol>
                <ci>M</ci><ci>tau</ci>
              </apply>
              <ci>m</ci>
            </apply>
          </apply>
        </math></kineticLaw>
      </reaction>
      <reaction id="M_decay" reversible="false">
        <listOfReactants>
          <speciesReference species="M" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>cell</ci><ci>qM</ci><ci>M</ci></apply>
        </math></kineticLaw>
      </reaction>
      <reaction id="P_decay" reversible="false">
        <listOfReactants>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>cell</ci><ci>qP</ci><ci>P</ci></apply>
        </math></kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
