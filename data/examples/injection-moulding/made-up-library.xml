<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up library in the layout of VDMA 66413. Do not design with it. -->
<VDMA66413 Version="1.0.0">
  <Manufacturer Version="1.0.0">
    <Name>Made-up Controls</Name>
    <Devices>
      <Device>
        <Name Key="relay" />
        <PartNumber>SR-20</PartNumber>
        <Archive>false</Archive>
        <UseCases>
          <UseCase>
            <Constraints><Hierarchy1 Key="logic" /><Hierarchy2 Key="two" /></Constraints>
            <Function><LogicFunction>true</LogicFunction></Function>
            <InfoConfig>CAT_4</InfoConfig>
            <Parameter>
              <DeviceType1>
                <PL>PL_e</PL><SILCL>SIL_3</SILCL><PFH_d>4,0E-09</PFH_d><TM_T1>20</TM_T1>
              </DeviceType1>
            </Parameter>
          </UseCase>
          <UseCase>
            <Constraints><Hierarchy1 Key="logic" /><Hierarchy2 Key="one" /></Constraints>
            <Function><LogicFunction>true</LogicFunction></Function>
            <InfoConfig>CAT_2</InfoConfig>
            <Parameter>
              <DeviceType1>
                <PL>PL_c</PL><SILCL>SIL_1</SILCL><PFH_d>6,0E-08</PFH_d><TM_T1>20</TM_T1>
              </DeviceType1>
            </Parameter>
          </UseCase>
        </UseCases>
      </Device>
      <Device>
        <Name Key="switch" />
        <PartNumber>PS-5</PartNumber>
        <Archive>false</Archive>
        <UseCases>
          <UseCase>
            <Constraints><Hierarchy1 Key="sensor" /></Constraints>
            <Function><InputFunction>true</InputFunction></Function>
            <InfoConfig>CAT_na</InfoConfig>
            <Parameter>
              <DeviceType3><B10d>2,0E+6</B10d><RDF>20</RDF><TM_T1>20</TM_T1></DeviceType3>
            </Parameter>
          </UseCase>
        </UseCases>
      </Device>
    </Devices>
    <Language>
      <Names>
        <Name Key="relay">
          <Text LanguageKey="de">Sicherheitsrelais</Text>
          <Text LanguageKey="en">Safety relay</Text>
        </Name>
        <Name Key="switch"><Text LanguageKey="de">Türschalter</Text></Name>
      </Names>
      <Constraints>
        <Constraint Key="logic"><Text LanguageKey="en">Logic</Text></Constraint>
        <Constraint Key="sensor"><Text LanguageKey="en">Sensor</Text></Constraint>
        <Constraint Key="one"><Text LanguageKey="en">One channel</Text></Constraint>
        <Constraint Key="two"><Text LanguageKey="en">Two channels</Text></Constraint>
      </Constraints>
    </Language>
  </Manufacturer>
</VDMA66413>
