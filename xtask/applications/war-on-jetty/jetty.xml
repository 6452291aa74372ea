<!DOCTYPE Configure PUBLIC "-//Jetty//Configure//EN" "configure_9_3.dtd">
<!-- One connector on loopback, for which the system picks a free port. -->
<Configure class="org.eclipse.jetty.server.Server">
  <Arg>
    <New class="java.net.InetSocketAddress">
      <Arg>127.0.0.1</Arg>
      <Arg type="int">0</Arg>
    </New>
  </Arg>
  <Set name="handler">
    <New class="org.eclipse.jetty.webapp.WebAppContext">
      <Set name="war">app.war</Set>
    </New>
  </Set>
</Configure>
