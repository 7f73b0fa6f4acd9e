"""The plant's device handbook. Every figure is made up, at a believable size."""

HANDBOOK = """\
device_id,description,lambda_du (FIT),lambda_dd (FIT),lambda_su (FIT),error_factor,ptc,device_type,hft,systematic_capability
PT-SMART,Smart pressure transmitter,60,450,200,2,0.92..0.98,B,0,3
PT-SEAL,Pressure transmitter with remote seal,150,450,250,3,0.85..0.95,B,0,3
LT-RADAR,Guided-wave radar level transmitter,180,900,300,3,0.88..0.96,B,0,3
LT-DP,Differential-pressure level transmitter,280,500,300,3,0.85..0.95,B,0,2
TT-RTD,Temperature transmitter with RTD,70,800,150,2,0.9..0.98,B,0,3
FT-CORIOLIS,Coriolis flow meter,160,1200,300,2.5,0.85..0.95,B,0,2
FT-ORIFICE,Orifice flow meter,320,500,300,3,0.85..0.95,B,0,2
VT-PROBE,Vibration probe and monitor,350,1100,600,3,0.85..0.95,B,0,2
ST-PICKUP,Magnetic speed pickup,80,400,150,2,0.95..0.99,A,0,
FD-IR3,Triple-infrared flame detector,220,1500,300,2.5,0.9..0.98,B,0,2
GD-IR,Infrared point gas detector,300,1800,400,2.5,0.9..0.98,B,0,2
SW-LEGACY,Process switch kept from the tanker,500,0,900,4,0.85..0.95,A,0,1
PLC-PSD,Process shutdown controller,12,1500,100,2,0.99,B,1,3
PLC-FG,Fire and gas controller,25,2500,150,2,0.99,B,1,2
LS-SOLID,Solid-state HIPPS logic,2,200,50,2,0.99,A,1,4
SOV-3WAY,Three-way solenoid valve,220,0,700,3,0.95..0.99,A,0,3
XV-BALL,Ball valve with spring-return actuator,950,0,350,3,0.85..0.95,A,0,3
XV-BUTTERFLY,Butterfly valve with actuator,1300,0,400,3,0.85..0.95,A,0,2
XV-AXIAL,Axial-flow HIPPS valve,420,0,200,2.5,0.93..0.98,A,0,3
DV-DELUGE,Deluge valve,1100,0,300,3,0.92..0.98,A,0,
RLY-SAFETY,Safety relay,20,0,150,2,0.99,A,0,3
CB-MOTOR,Motor circuit breaker,240,0,250,3,0.92..0.98,A,0,3
"""

# For each kind of sensor, its tag letters and its devices, the best first.
SENSORS = {
    "pressure": ("PT", ("PT-SMART", "PT-SMART", "PT-SEAL")),
    "level": ("LT", ("LT-RADAR", "LT-DP")),
    "temperature": ("TT", ("TT-RTD",)),
    "flow": ("FT", ("FT-CORIOLIS", "FT-ORIFICE")),
    "vibration": ("VT", ("VT-PROBE",)),
    "speed": ("ST", ("ST-PICKUP",)),
    "flame": ("BE", ("FD-IR3",)),
    "gas": ("AT", ("GD-IR",)),
}
# For each kind of final element, the pilot and the main device, each with its tag letters.
FINALS = {
    "valve": (("XY", "SOV-3WAY"), ("XV", "XV-BALL")),
    "hipps": (("XY", "SOV-3WAY"), ("XV", "XV-AXIAL")),
    "deluge": (("XY", "SOV-3WAY"), ("DV", "DV-DELUGE")),
    "breaker": (("XR", "RLY-SAFETY"), ("XB", "CB-MOTOR")),
}
