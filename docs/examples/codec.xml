<?xml version="1.0" encoding="UTF-8"?>
<sdf3 type="sdf" version="1.0">
  <applicationGraph name="codec">
    <sdf name="codec" type="codec">
      <actor name="parse" type="parse">
        <port name="blocks" type="out" rate="3"/>
        <port name="room" type="in" rate="3"/>
      </actor>
      <actor name="decode" type="decode">
        <port name="blocks" type="in" rate="2"/>
        <port name="room" type="out" rate="2"/>
        <port name="idle" type="in" rate="1"/>
        <port name="done" type="out" rate="1"/>
      </actor>
      <channel name="blocks" srcActor="parse" srcPort="blocks" dstActor="decode" dstPort="blocks"/>
      <channel name="room" srcActor="decode" srcPort="room" dstActor="parse" dstPort="room" initialTokens="4"/>
      <channel name="serial" srcActor="decode" srcPort="done" dstActor="decode" dstPort="idle" initialTokens="1"/>
    </sdf>
    <sdfProperties>
      <actorProperties actor="parse">
        <processor type="cpu" default="true"><executionTime time="5"/></processor>
      </actorProperties>
      <actorProperties actor="decode">
        <processor type="cpu" default="true"><executionTime time="4"/></processor>
      </actorProperties>
    </sdfProperties>
  </applicationGraph>
</sdf3>
