<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE station [
  <!ELEMENT station (note?, (sensor | camera)+)>
  <!ELEMENT note (#PCDATA | em)*>
  <!ELEMENT em (#PCDATA)>
  <!ELEMENT sensor (#PCDATA)>
  <!ELEMENT camera EMPTY>
  <!ATTLIST station name CDATA #REQUIRED>
  <!ATTLIST sensor kind (wind | snow) "wind">
  <!ATTLIST camera view ENTITY #IMPLIED>
  <!NOTATION png PUBLIC "image/png">
  <!ENTITY summit SYSTEM "summit.png" NDATA png>
  <!ENTITY place "North ridge">
]>
<?refresh every="60"?>
<station name="&place; &#x2601;">
  <!-- A weather station. -->
  <note>Readings from &place; are <em>not</em> checked.</note>
  <sensor kind='snow'><![CDATA[depth < 4 && rising]]></sensor>
  <camera view="summit"/>
</station>
