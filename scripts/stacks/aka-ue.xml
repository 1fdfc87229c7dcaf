<?xml version="1.0" encoding="UTF-8"?>
<!-- A UE with IMS AKA after TS 24.229 5.1.1. SIPp verifies AUTN and computes the response.
     Run it with -aa, which answers each NOTIFY. -->
<scenario name="IMS AKA">
  <!-- 5.1.1.2: initial registration -->
  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:5060;branch=[branch];rport
      Max-Forwards: 70
      From: <sip:[identity]>;tag=[pid]-register
      To: <sip:[identity]>
      Call-ID: [call_id]
      CSeq: 1 REGISTER
      Contact: <sip:ue@[local_ip]:5060>;+sip.instance="<urn:gsma:imei:00101000-000001-0>"
      Expires: 600000
      Authorization: Digest username="[identity]",realm="[domain]",uri="sip:[domain]",nonce="",response=""
      Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=5100;spi-s=5101;port-c=7100;port-s=7101
      Require: sec-agree
      Proxy-Require: sec-agree
      Supported: path
      User-Agent: SIPp
      Content-Length: 0
    ]]>
  </send>
  <recv response="401" auth="true">
    <action>
      <ereg regexp=".*" search_in="hdr" header="Security-Server:" assign_to="server"/>
    </action>
  </recv>

  <!-- 5.1.1.5.1: the answer goes to the protected server port -->
  <nop>
    <action><setdest host="127.0.0.1" port="6101" protocol="udp"/></action>
  </nop>
  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:7101;branch=[branch];rport
      Max-Forwards: 70
      From: <sip:[identity]>;tag=[pid]-register
      To: <sip:[identity]>
      Call-ID: [call_id]
      CSeq: 2 REGISTER
      Contact: <sip:ue@[local_ip]:7101>;+sip.instance="<urn:gsma:imei:00101000-000001-0>"
      Expires: 600000
      [authentication username=001010000000001@ims.mnc001.mcc001.3gppnetwork.org aka_K=0x696d73636865636b2d73616d706c654b aka_OP=0x696d73636865636b2d73616d706c654f aka_AMF=0x3830]
      Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=5100;spi-s=5101;port-c=7100;port-s=7101
      Security-Verify:[$server]
      P-Access-Network-Info: [access]
      Require: sec-agree
      Proxy-Require: sec-agree
      Supported: path
      User-Agent: SIPp
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <pause milliseconds="200"/>

  <!-- 5.1.1.3: the reg event package. SIPp ignores what precedes /// when it matches a Call-ID. -->
  <send retrans="500">
    <![CDATA[
      SUBSCRIBE sip:[identity] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:7101;branch=[branch];rport
      Max-Forwards: 70
      Route: <sip:127.0.0.1:6101;lr>, <sip:orig@127.0.0.3;lr>
      From: <sip:[identity]>;tag=[pid]-subscribe
      To: <sip:[identity]>
      Call-ID: reg///[call_id]
      CSeq: 1 SUBSCRIBE
      Contact: <sip:ue@[local_ip]:7101>
      Event: reg
      Accept: application/reginfo+xml
      Expires: 600000
      Security-Verify:[$server]
      P-Access-Network-Info: [access]
      Require: sec-agree
      Proxy-Require: sec-agree
      User-Agent: SIPp
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <pause milliseconds="9000"/>

  <!-- 5.1.1.4: a refresh, before half of the 20 s granted have passed -->
  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:7101;branch=[branch];rport
      Max-Forwards: 70
      From: <sip:[identity]>;tag=[pid]-register
      To: <sip:[identity]>
      Call-ID: [call_id]
      CSeq: 3 REGISTER
      Contact: <sip:ue@[local_ip]:7101>;+sip.instance="<urn:gsma:imei:00101000-000001-0>"
      Expires: 600000
      [authentication username=001010000000001@ims.mnc001.mcc001.3gppnetwork.org aka_K=0x696d73636865636b2d73616d706c654b aka_OP=0x696d73636865636b2d73616d706c654f aka_AMF=0x3830]
      Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=5102;spi-s=5103;port-c=7102;port-s=7101
      Security-Verify:[$server]
      P-Access-Network-Info: [access]
      Require: sec-agree
      Proxy-Require: sec-agree
      Supported: path
      User-Agent: SIPp
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <pause milliseconds="2000"/>

  <!-- 5.1.1.6: deregistration -->
  <send retrans="500">
    <![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:7101;branch=[branch];rport
      Max-Forwards: 70
      From: <sip:[identity]>;tag=[pid]-register
      To: <sip:[identity]>
      Call-ID: [call_id]
      CSeq: 4 REGISTER
      Contact: <sip:ue@[local_ip]:7101>;+sip.instance="<urn:gsma:imei:00101000-000001-0>"
      Expires: 0
      [authentication username=001010000000001@ims.mnc001.mcc001.3gppnetwork.org aka_K=0x696d73636865636b2d73616d706c654b aka_OP=0x696d73636865636b2d73616d706c654f aka_AMF=0x3830]
      Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=5104;spi-s=5105;port-c=7104;port-s=7101
      Security-Verify:[$server]
      P-Access-Network-Info: [access]
      Require: sec-agree
      Proxy-Require: sec-agree
      Supported: path
      User-Agent: SIPp
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <pause milliseconds="1000"/>
</scenario>
